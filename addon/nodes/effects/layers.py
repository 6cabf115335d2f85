"""Effects that lie before a shader or the output. Each is one group node that passes their inputs on changed.

An input and an output of the same name are one channel. The nodes keep the order of `ORDER`, in whatever
order they were added, so that water always lies on dirt and dirt on paint.
"""

from collections.abc import Iterator
from typing import Any

import bpy

from ....core.errors import InputError
from ..builder import GroupBuilder, Inputs, position, set_default
from ..links import after_lookups, bypass, insert_before, move_targets, nodes_of, remove_nodes, source_of
from ..roles import EFFECT, colored_shader, input_for, output_of
from ..surface import is_inverted
from .survey import Guide

ORDER = ("color", "cell_color", "joint_color", "wear", "dirt", "wetness", "water", "daylight", "cover")
CHANNELS: Inputs = {
    "Color": ("Color", (0.8, 0.8, 0.8, 1)),
    "Roughness": ("Factor", 0.5),
    "Metallic": ("Factor", 0),
    "Transmission": ("Factor", 0),
    "IOR": ("Float", 1.5),
    "Normal": ("Vector", None),
    "Relief": ("Float", None),  # the height on its way to a Displacement node
    "Surface": ("Shader", None),
    "Displacement": ("Vector", None),
    "Thickness": ("Float", None),
}
LAYER_VERSION = "texloom_layer_version"  # on the group of a layer
_HEIGHT, _READS = "height", "texloom_reads"
_VERSION = 1
_COLUMN, _ROW = 220, 450


def layer_group(label: str, channels: tuple[str, ...], controls: Inputs, *outputs: str) -> GroupBuilder:
    """Begin the group of a layer. Further `outputs` are numbers."""
    kinds = {name: CHANNELS[name][0].replace("Factor", "Float") for name in channels}
    inputs = {name: CHANNELS[name] for name in channels} | controls
    build = GroupBuilder(label, inputs, kinds | dict.fromkeys(outputs, "Float"))
    build.tree[LAYER_VERSION] = _VERSION
    return build


def layer_nodes(material: bpy.types.Material | None) -> list[Any]:
    nodes = (node for node in nodes_of(material) if node.get(EFFECT) in ORDER)
    return sorted(nodes, key=lambda node: ORDER.index(node[EFFECT]))


def channels_of(node: Any) -> list[str]:
    return [name for name in CHANNELS if name in node.inputs and name in node.outputs]


def before_layers(socket: Any, start: int = 0) -> Any:
    """Return the input that leads to this one through the layers from a place in the order on."""
    while (source := source_of(socket)) and source.node.get(EFFECT) in ORDER[start:]:
        if source.name not in source.node.inputs:
            break
        socket = source.node.inputs[source.name]
    return socket


def past_layers(output: bpy.types.NodeSocket) -> Iterator[Any]:
    """Yield the nodes that an output feeds, directly or through layers."""
    for link in output.links:
        node, name = link.to_node, link.to_socket.name
        if node.get(EFFECT) in ORDER and name in node.outputs:
            yield from past_layers(node.outputs[name])
        else:
            yield node


def _target(material: bpy.types.Material, channel: str) -> Any:
    output = output_of(material.node_tree)
    if channel in output.inputs:
        return output.inputs[channel]
    if channel != "Relief":
        shader = colored_shader(output)
        return input_for(shader, channel.lower()) or shader.inputs.get(channel)
    source = source_of(before_layers(output.inputs["Displacement"]))
    return source.node.inputs["Height"] if source and source.node.type == "DISPLACEMENT" else None


def _route(material: bpy.types.Material, node: Any, channel: str) -> None:
    if target := _target(material, channel):
        entry = before_layers(target, ORDER.index(node[EFFECT]) + 1)
        insert_before(entry, node.inputs[channel], node.outputs[channel])


def require_shader(material: bpy.types.Material) -> None:
    output = material.node_tree and output_of(material.node_tree)
    if not output or not colored_shader(output):
        raise InputError(
            f"The material {material.name} has no shader of its own: generate a texture on it first."
        )


def _added(material: bpy.types.Material, group: bpy.types.NodeTree, name: str, column: int) -> Any:
    """Return a new node in a row above the others."""
    tree, active = material.node_tree, material.node_tree.nodes.active
    top = max(position(node)[1] for node in nodes_of(material) if EFFECT not in node)
    node: Any = tree.nodes.new("ShaderNodeGroup")
    node.node_tree, node[EFFECT], node.select, node.width = group, name, False, _COLUMN - 40
    node.location = position(output_of(tree))[0] - (len(ORDER) - column) * _COLUMN, top + _ROW
    tree.nodes.active = active
    return node


def add_layer(material: bpy.types.Material, name: str, label: str, group: bpy.types.NodeTree) -> Any:
    same = sum(node[EFFECT] == name for node in layer_nodes(material))
    node = _added(material, group, name, ORDER.index(name) + same)
    node.name = node.label = label
    for channel in channels_of(node):
        _route(material, node, channel)
    return node


def remove_layer(node: Any) -> None:
    for channel in channels_of(node):
        bypass(node.inputs[channel], node.outputs[channel])
    remove_nodes([node])


def share(material: bpy.types.Material, source: Any) -> None:
    """Link a node's outputs to the layers' free inputs of the same names, other than channels."""
    for node in layer_nodes(material):
        for name in (set(source.outputs.keys()) & set(node.inputs.keys())) - CHANNELS.keys():
            if not node.inputs[name].is_linked:
                material.node_tree.links.new(source.outputs[name], node.inputs[name])


def _height_group(guide: Guide) -> bpy.types.NodeTree:
    """Height is in standard deviations around 0, and Spread is one of those in the height map's units."""
    inputs: Inputs = {"Map": ("Color", None), "Direction": ("Float", 1)}
    build = GroupBuilder(".Height", inputs, {"Height": "Float", "Spread": "Float"})
    height, direction = guide.height_of(build, build.inputs["Map"]), build.inputs["Direction"]
    spread = build.math("MULTIPLY", direction, guide.is_height / guide.gain)
    return build.finish(Height=build.math("MULTIPLY", height, direction), Spread=spread)


def _height_node(material: bpy.types.Material) -> Any:
    return next((node for node in nodes_of(material) if node.get(EFFECT) == _HEIGHT), None)


def has_stale_height(material: bpy.types.Material) -> bool:
    node = _height_node(material)
    return node is not None and node.get(_READS) != getattr(Guide.node_in(material), "image", None)


def follow_inversion(material: bpy.types.Material) -> None:
    if node := _height_node(material):
        set_default(node.inputs["Direction"], -1 if is_inverted(material) else 1)


def refresh_height(material: bpy.types.Material) -> None:
    """Give the layers the material's height as it is now, or remove that node if none needs it."""
    old, is_needed = _height_node(material), any("Height" in one.inputs for one in layer_nodes(material))
    guide = Guide.of(material) if is_needed and (not old or has_stale_height(material)) else None
    if guide:
        node = _added(material, _height_group(guide), _HEIGHT, -1)
        node.label, node[_READS] = "Height", guide.node.image
        material.node_tree.links.new(after_lookups(guide.node.outputs["Color"]), node.inputs["Map"])
        for socket in old.outputs if old else ():
            move_targets(socket, node.outputs[socket.name])
    if old and (guide or not is_needed or not Guide.node_in(material)):
        remove_nodes([old])
    if node := _height_node(material):
        share(material, node)
        follow_inversion(material)
    for node in layer_nodes(material):
        if "Relief" in node.outputs and not node.outputs["Relief"].is_linked:
            _route(material, node, "Relief")
