"""Depth, inversion and roughness of a material that Texloom wired. Only its nodes hold them."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy

from .links import after_lookups, bypass, move_targets
from .roles import ROLE, own_node

DISPLACEMENT_SCALE, BUMP_DISTANCE = 0.02, 0.01
_GAIN = "roughness gain adapter"
# On a Displacement node whose scale is in metres: a version, that scale at a strength of 1, and who chose it.
_REAL_DEPTH = "texloom_real_depth"
_REAL_DEPTH_VERSION = 1
_LEAST_DEPTH = 1e-7  # metres; at 0 the node would forget the strength
_RELIEF = (
    ("normal", "Strength", 1),
    ("bump", "Distance", BUMP_DISTANCE),
    ("height", "Scale", DISPLACEMENT_SCALE),
    ("displacement", "Scale", DISPLACEMENT_SCALE),
)


def _own(material: bpy.types.Material, role: str) -> Any:
    return own_node(material and material.node_tree, role)


def _relief_controls(material: bpy.types.Material) -> list[tuple[Any, float]]:
    """The inputs that scale the relief, each with its value at a depth of 1."""
    nodes = ((_own(material, f"{role} adapter"), name, unit) for role, name, unit in _RELIEF)
    return [
        (node.inputs[name], node[_REAL_DEPTH]["unit"] if _REAL_DEPTH in node else unit)
        for node, name, unit in nodes
        if node and node.outputs[0].is_linked
    ]


def displacement_node(material: bpy.types.Material) -> Any:
    """Ours, if it is in use."""
    nodes = (_own(material, f"{role} adapter") for role in ("height", "displacement"))
    return next((node for node in nodes if node and node.outputs[0].is_linked), None)


def normal_links(material: bpy.types.Material) -> list[bpy.types.NodeLink]:
    """Those that lead on from our Normal Map node."""
    node = _own(material, "normal adapter")
    return list(node.outputs[0].links) if node else []


def has_relief(material: bpy.types.Material) -> bool:
    return bool(_relief_controls(material))


def glow_input(material: bpy.types.Material) -> bpy.types.NodeSocket | None:
    """The strength of our emission map."""
    shaders = [node for node in material.node_tree.nodes if node.type == "BSDF_PRINCIPLED"]
    return shaders[0].inputs["Emission Strength"] if shaders and _own(material, "emission") else None


def has_roughness(material: bpy.types.Material) -> bool:
    node = _own(material, "roughness")
    return bool(node and node.outputs["Color"].is_linked)


def strength(material: bpy.types.Material) -> float:
    """Negative where the relief is inverted. A node to flip the normals would hide them from exporters."""
    return next((socket.default_value / unit for socket, unit in _relief_controls(material)), 1.0)


def depth(material: bpy.types.Material) -> float:
    return abs(strength(material))


def is_inverted(material: bpy.types.Material) -> bool:
    return math.copysign(1, strength(material)) < 0


def roughness(material: bpy.types.Material) -> float:
    node = _own(material, _GAIN)
    return node.inputs[1].default_value if node else 1.0


def _set_strength(material: bpy.types.Material, value: float) -> None:
    for socket, unit in _relief_controls(material):
        socket.default_value = unit * value


def set_depth(material: bpy.types.Material, value: float) -> None:
    _set_strength(material, math.copysign(value, strength(material)))


def _set_unit(material: bpy.types.Material, unit: float, is_chosen: bool) -> None:
    node, factor, unit = displacement_node(material), strength(material), max(unit, _LEAST_DEPTH)
    node[_REAL_DEPTH] = {"version": _REAL_DEPTH_VERSION, "unit": unit, "is_chosen": is_chosen}
    node.space, node.inputs["Scale"].default_value = "WORLD", unit * factor


def fit_depth(material: bpy.types.Material, metres: float) -> None:
    """Give the relief the depth that its maps have on the object, unless the artist has chosen one."""
    if not displacement_node(material).get(_REAL_DEPTH, {}).get("is_chosen"):
        _set_unit(material, metres, is_chosen=False)


def scale_depth(material: bpy.types.Material, factor: float) -> None:
    """Let a depth in metres follow the tile's size."""
    node = displacement_node(material)
    if node and _REAL_DEPTH in node:
        fit_depth(material, node[_REAL_DEPTH]["unit"] * factor)


def relief_depth(material: bpy.types.Material) -> float:
    node = displacement_node(material)
    return abs(node.inputs["Scale"].default_value) if node else 0.0


def set_relief_depth(material: bpy.types.Material, metres: float) -> None:
    if displacement_node(material):
        set_depth(material, depth(material) or 1)
        _set_unit(material, metres / depth(material), is_chosen=True)


def set_inverted(material: bpy.types.Material, value: bool) -> None:
    _set_strength(material, math.copysign(depth(material), -1 if value else 1))


def _new_gain(image: Any) -> Any:
    """Return a node between the roughness map and all that it feeds."""
    tree, source = image.id_data, after_lookups(image.outputs["Color"])
    gain = tree.nodes.new("ShaderNodeMath")
    gain[ROLE], gain.parent, gain.select, gain.hide = _GAIN, image.parent, False, True
    gain.operation, gain.label, gain.use_clamp = "MULTIPLY", "Roughness Gain", True
    gain.location = image.location.x + image.width + 20, image.location.y + 40
    move_targets(source, gain.outputs[0])
    tree.links.new(source, gain.inputs[0])
    return gain


def set_roughness(material: bpy.types.Material, value: float) -> None:
    gain = _own(material, _GAIN)
    if gain and value == 1:
        bypass(gain.inputs[0], gain.outputs[0])
        material.node_tree.nodes.remove(gain)
    elif value != 1 and has_roughness(material):
        (gain or _new_gain(_own(material, "roughness"))).inputs[1].default_value = value


@contextmanager
def kept_strength(material: bpy.types.Material) -> Iterator[None]:
    """Give the relief nodes that a new result adds the strength that the others have."""
    value, known = strength(material), [socket.node.name for socket, _ in _relief_controls(material)]
    yield
    for socket, unit in _relief_controls(material):
        if socket.node.name not in known:
            socket.default_value = unit * value
