"""A second material that covers the first, and fills its hollows before its high places."""

import math
from collections.abc import Mapping
from typing import Any

import bpy

from ....core.errors import InputError
from ..builder import GroupBuilder, Inputs, Operand
from ..copying import copy_nodes
from ..links import after_lookups, insert_before, nodes_of
from ..roles import output_of
from .layers import layer_group
from .survey import Guide
from .weather import HEIGHT, if_any, log_odds, patches, patchy, soaked

COVER_COPY = "texloom_cover_copy"  # on the group that holds the cover's own nodes
COLOR_ATTRIBUTE = "Texloom Mix"
_RELEASED_BORDER = "texloom_layered"
_CHANNELS = ("Surface", "Displacement")
_WATER: Inputs = {"Wet": ("Float", None), "Puddle": ("Float", None)}
_BORDERS: dict[str, Inputs] = {
    "paint": {},
    "slope": {"Up to Slope": ("Float", 40), "Falloff": ("Float", 40)},
    "height": {"Up to Height": ("Float", 0), "Falloff": ("Float", 1)},
    "patches": {"Patch Size": ("Distance", 0.7)},
}
_OWN_HEIGHT = 0.4  # how much the cover's height counts beside the ground's
_LEVEL_PER_LOGIT = 0.7  # With this factor, an amount is about the share of the surface that is covered.


def require_surface(material: bpy.types.Material) -> None:
    output = material.node_tree and output_of(material.node_tree)
    if not output or not output.inputs["Surface"].is_linked:
        raise InputError(
            f"The material {material.name} has no surface nodes: generate a texture on it first."
        )


def _soak(build: GroupBuilder, shader: Any) -> None:
    """Let the ground's Wetness act on a shader of the cover."""
    sockets = {"Color": shader.inputs["Base Color"]} | {
        name: shader.inputs[name] for name in ("Roughness", "Normal")
    }
    water = layer_group(".Water", tuple(sockets), _WATER)
    group = water.finish(**soaked(water, *water.inputs[:5]))
    node = build.node("ShaderNodeGroup", {name: build.inputs[name] for name in _WATER}, node_tree=group)
    for name, socket in sockets.items():
        insert_before(socket, node.inputs[name], node.outputs[name])


def _height(build: GroupBuilder, guide: Guide | None, copies: Mapping[Any, Any]) -> Operand:
    return guide.height_of(build, copies[after_lookups(guide.node.outputs["Color"])]) if guide else 0


def _as_group(material: bpy.types.Material) -> bpy.types.NodeTree:
    guide, output = Guide.of(material), output_of(material.node_tree)
    build = GroupBuilder(
        material.name, _WATER, {"Surface": "Shader", "Displacement": "Vector", "Height": "Float"}
    )
    build.tree[COVER_COPY] = True
    copies = copy_nodes(material.node_tree, build.tree)
    for shader in [node for node in build.tree.nodes if node.type == "BSDF_PRINCIPLED"]:
        _soak(build, shader)
    outputs = {name: copies[link.from_socket] for name in _CHANNELS for link in output.inputs[name].links}
    return build.finish(**outputs, Height=_height(build, guide, copies))


def _presence(build: GroupBuilder, border: str, attribute: str) -> Operand:
    """Return from 0 to 1 how far the cover may show at each place."""
    given = build.inputs
    if border == "patches":
        return 1
    if border == "paint":
        return build.node("ShaderNodeVertexColor", {}, layer_name=attribute).outputs["Color"]
    if border == "slope":
        value = build.math("DEGREES", build.math("ARCCOSINE", build.parts(build.geometry("Normal"))[2]))
    else:
        value = build.parts(build.geometry("Position"))[2]
    below = build.math("SUBTRACT", given[next(iter(_BORDERS[border]))], value)
    share = build.math("ADD", build.math("DIVIDE", below, given["Falloff"]), 0.5)
    return build.node("ShaderNodeClamp", {"Value": share}).outputs[0]


def cover_group(cover: bpy.types.Material, border: str, attribute: str, amount: float) -> bpy.types.NodeTree:
    """It holds a copy of the cover's nodes. `border` is one of paint, slope, height and patches."""
    copy = _as_group(cover)
    controls: Inputs = {"Amount": ("Factor", amount), **_BORDERS[border], "Softness": ("Float", 0.2)}
    build = layer_group(f"Cover of {cover.name}", _CHANNELS, HEIGHT | _WATER | controls)
    given = build.inputs
    own = build.node("ShaderNodeGroup", {name: given[name] for name in _WATER}, node_tree=copy).outputs
    odds = log_odds(build, build.math("MULTIPLY", _presence(build, border, attribute), given["Amount"]))
    level = build.math(
        "MULTIPLY_ADD", own["Height"], _OWN_HEIGHT, build.math("MULTIPLY", odds, _LEVEL_PER_LOGIT)
    )
    ground: Operand = given["Height"]
    if border == "patches":
        ground = patchy(build, ground, patches(build, given["Patch Size"], 73), math.sqrt(2))
    softness = build.math("MAXIMUM", given["Softness"], 1e-3)
    depth = build.math("DIVIDE", build.math("SUBTRACT", level, ground), softness)
    clamped = build.node("ShaderNodeClamp", {"Value": build.math("ADD", depth, 0.5)}).outputs[0]
    share = if_any(build, given["Amount"], clamped)
    surface = build.node("ShaderNodeMixShader", {0: share, 1: given["Surface"], 2: own["Surface"]}).outputs[0]
    displacement = build.mixed(given["Displacement"], own["Displacement"], share, "VECTOR")
    return build.finish(Surface=surface, Displacement=displacement)


def released_borders(material: bpy.types.Material | None) -> list[Any]:
    """Return the nodes that steer a cover made by release 0.2.0, which held copies of both materials."""
    return [node for node in nodes_of(material) if _RELEASED_BORDER in node]
