"""A material in which a second one covers a first, filling its hollows before its high places."""

import math
from collections.abc import Mapping
from typing import Any

import bpy

from ...core.errors import InputError
from .builder import GroupBuilder, Operand
from .copying import copy_nodes
from .effects.survey import Guide, Map, image_nodes
from .materials import new_material
from .roles import EFFECT

LAYERED = "texloom_layered"  # on the node that holds its inputs
COLOR_ATTRIBUTE = "Texloom Mix"
_LIMITS = {"slope": ("Up to Slope", 40, 40), "height": ("Up to Height", 0, 1)}  # a name, a value, a width


def _height_of(material: bpy.types.Material, build: GroupBuilder, copies: Mapping[Any, Any]) -> Operand:
    """In standard deviations around 0, from its height map or else from its brightness."""
    nodes = image_nodes(material)
    if not nodes:
        return 0
    guide = Guide.among(list(map(Map.of, nodes)), material)
    color = guide.node.outputs["Color"]
    shown = next((link.to_node.outputs["Color"] for link in color.links if EFFECT in link.to_node), color)
    return guide.height_of(build, copies[shown])


def _as_group(material: bpy.types.Material) -> bpy.types.NodeTree:
    output = material.node_tree and material.node_tree.get_output_node("ALL")
    if not output or not output.inputs["Surface"].is_linked:
        raise InputError(
            f"The material {material.name} has no surface nodes: generate a texture on it first."
        )
    build = GroupBuilder(
        material.name, {}, {"Surface": "Shader", "Displacement": "Vector", "Height": "Float"}
    )
    copies = copy_nodes(material.node_tree, build.tree)
    outputs = {
        name: copies[link.from_socket]
        for name in ("Surface", "Displacement")
        for link in output.inputs[name].links
    }
    return build.finish(**outputs, Height=_height_of(material, build, copies))


def _amount(build: GroupBuilder, border: str, attribute: str) -> Operand:
    """Of the cover, from 0 to 1."""
    given = build.inputs
    if border == "paint":
        return build.node("ShaderNodeVertexColor", {}, layer_name=attribute).outputs["Color"]
    geometry = build.node("ShaderNodeNewGeometry", {}).outputs
    if border == "slope":
        value = build.math("DEGREES", build.math("ARCCOSINE", build.parts(geometry["Normal"])[2]))
    else:
        value = build.parts(geometry["Position"])[2]
    share = build.math("DIVIDE", build.math("SUBTRACT", given[_LIMITS[border][0]], value), given["Width"])
    return build.math("ADD", share, 0.5)


def _border_group(border: str, attribute: str) -> bpy.types.NodeTree:
    inputs: dict[str, tuple[str, float | None]] = {"Ground": ("Float", None), "Cover": ("Float", None)}
    if border in _LIMITS:
        name, value, width = _LIMITS[border]
        inputs |= {name: ("Float", value), "Width": ("Float", width)}
    build = GroupBuilder("Border", inputs | {"Softness": ("Float", 0.2)}, {"Factor": "Float"})
    given = build.inputs
    amount = build.node("ShaderNodeClamp", {"Value": _amount(build, border, attribute)}).outputs[0]
    # The cover's level runs to infinity both ways, so that 0 and 1 leave nothing of the other.
    odds = build.math("DIVIDE", build.math("ADD", amount, 1e-9), build.math("SUBTRACT", 1 + 1e-6, amount))
    level = build.math(
        "MULTIPLY_ADD",
        given["Cover"],
        0.4,
        build.math("MULTIPLY", build.math("LOGARITHM", odds, math.e), 0.7),
    )
    depth = build.math(
        "DIVIDE",
        build.math("SUBTRACT", level, given["Ground"]),
        build.math("MAXIMUM", given["Softness"], 1e-3),
    )
    return build.finish(
        Factor=build.node("ShaderNodeClamp", {"Value": build.math("ADD", depth, 0.5)}).outputs[0]
    )


def layered_material(
    ground: bpy.types.Material, cover: bpy.types.Material, border: str, attribute: str
) -> bpy.types.Material:
    """It holds copies of both. `border` is paint, slope or height."""
    groups = [_as_group(ground), _as_group(cover), _border_group(border, attribute)]
    material = new_material(f"{ground.name} and {cover.name}")
    material.displacement_method = ground.displacement_method
    tree: Any = material.node_tree
    tree.nodes.clear()

    def added(kind: str, x: float, y: float) -> Any:
        node = tree.nodes.new(f"ShaderNode{kind}")
        node.location = x, y
        return node

    first, second, edge = (added("Group", x, y) for x, y in ((-500, 150), (-500, -100), (-250, 300)))
    first.node_tree, second.node_tree, edge.node_tree = groups
    edge[LAYERED] = True
    surface, displacement, output = (
        added("MixShader", 0, 150),
        added("MixRGB", 0, -100),
        added("OutputMaterial", 250, 100),
    )
    tree.links.new(first.outputs["Height"], edge.inputs["Ground"])
    tree.links.new(second.outputs["Height"], edge.inputs["Cover"])
    for mix, name in ((surface, "Surface"), (displacement, "Displacement")):
        for source, target in zip(
            (edge.outputs[0], first.outputs[name], second.outputs[name]), mix.inputs, strict=True
        ):
            tree.links.new(source, target)
        if any(
            link.to_socket.name == name and link.to_node.type == "GROUP_OUTPUT"
            for group in groups
            for link in group.links
        ):
            tree.links.new(mix.outputs[0], output.inputs[name])
    return material


def border_nodes(material: bpy.types.Material | None) -> list[Any]:
    nodes: Any = material.node_tree.nodes if material and material.node_tree else ()
    return [node for node in nodes if LAYERED in node]
