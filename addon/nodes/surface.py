"""Size, depth, inversion and roughness of a material that Texloom wired. Only its nodes hold them."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from typing import Any

import bpy

from .roles import ROLE
from .wiring import BUMP_DISTANCE, DISPLACEMENT_SCALE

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
    nodes = material.node_tree.nodes if material and material.node_tree else ()
    return next((node for node in nodes if node.get(ROLE) == role), None)


def _inserted_after(material: bpy.types.Material, socket: bpy.types.NodeSocket, role: str, kind: str) -> Any:
    """A new node of ours between an output and all that it feeds."""
    tree, targets = material.node_tree, [link.to_socket for link in socket.links]
    node = tree.nodes.new(kind)
    node[ROLE], node.parent, node.select, node.hide = role, socket.node.parent, False, True
    node.location = socket.node.location.x + socket.node.width + 20, socket.node.location.y + 40
    tree.links.new(socket, node.inputs[0])
    for target in targets:
        tree.links.new(node.outputs[0], target)
    return node


def _remove(material: bpy.types.Material, role: str) -> None:
    """Take a node of ours out, and join what it lay between."""
    node = _own(material, role)
    if not node:
        return
    sources = [link.from_socket for link in node.inputs[0].links]
    targets = [link.to_socket for link in node.outputs[0].links]
    material.node_tree.nodes.remove(node)
    for source, target in product(sources, targets):
        material.node_tree.links.new(source, target)


def _has_normals(material: bpy.types.Material) -> bool:
    node = _own(material, "normal adapter")
    return bool(node and node.inputs["Color"].is_linked)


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


def has_mapping(material: bpy.types.Material) -> bool:
    return _own(material, "mapping") is not None


def repeats(material: bpy.types.Material) -> float:
    return _own(material, "mapping").inputs["Scale"].default_value[0] if has_mapping(material) else 1.0


def set_repeats(material: bpy.types.Material, value: float) -> None:
    """Proportions that the artist gave the Mapping node are kept."""
    if has_mapping(material):
        scale = _own(material, "mapping").inputs["Scale"].default_value
        node = displacement_node(material)
        if node and _REAL_DEPTH in node and scale[0]:  # Smaller bricks have shallower joints.
            fit_depth(material, node[_REAL_DEPTH]["unit"] * abs(scale[0] / value))
        scale[:] = [value * (side / scale[0] if scale[0] else 1) for side in scale]


def glow_input(material: bpy.types.Material) -> bpy.types.NodeSocket | None:
    """The strength of our emission map."""
    shaders = [node for node in material.node_tree.nodes if node.type == "BSDF_PRINCIPLED"]
    return shaders[0].inputs["Emission Strength"] if shaders and _own(material, "emission") else None


def has_roughness(material: bpy.types.Material) -> bool:
    node = _own(material, "roughness")
    return bool(node and node.outputs["Color"].is_linked)


def has_opengl_normals(material: bpy.types.Material) -> bool:
    """Whether that is known, because we wired them."""
    return _has_normals(material) and not _own(material, "green flip adapter")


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


def relief_depth(material: bpy.types.Material) -> float:
    node = displacement_node(material)
    return abs(node.inputs["Scale"].default_value) if node else 0.0


def set_relief_depth(material: bpy.types.Material, metres: float) -> None:
    if displacement_node(material):
        set_depth(material, depth(material) or 1)
        _set_unit(material, metres / depth(material), is_chosen=True)


def set_inverted(material: bpy.types.Material, value: bool) -> None:
    _set_strength(material, math.copysign(depth(material), -1 if value else 1))


def set_roughness(material: bpy.types.Material, value: float) -> None:
    _remove(material, _GAIN)
    if value != 1 and has_roughness(material):
        gain = _inserted_after(
            material, _own(material, "roughness").outputs["Color"], _GAIN, "ShaderNodeMath"
        )
        gain.operation, gain.label, gain.use_clamp = "MULTIPLY", "Roughness Gain", True
        gain.inputs[1].default_value = value


@contextmanager
def kept_adjustments(material: bpy.types.Material) -> Iterator[None]:
    """While a new result is wired in, so that it keeps the artist's choices."""
    relief, gain = strength(material), roughness(material)
    _remove(material, _GAIN)
    yield
    if not math.isclose(relief, 1, rel_tol=1e-6):
        _set_strength(material, relief)
    set_roughness(material, gain)
