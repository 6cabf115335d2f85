"""Which images a material uses for what."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeAlias, cast

import bpy

from ...core.errors import InputError
from ...core.inputs.maps import OTHER, holds_color
from ..files.map_names import is_named_as
from ..files.picture import MapUse, parse_use
from ..files.recipe import RECIPE_PROPERTY, Recipe
from .links import nodes_of
from .roles import EFFECT, ROLE, role_of

_CHANNELS = {"Red": 0, "Green": 1, "Blue": 2, "R": 0, "G": 1, "B": 2, "X": 0, "Y": 1, "Z": 2}
_CONTROLS = ("Fac", "Factor", "Strength")  # inputs that steer a node, and do not pass through it

Found: TypeAlias = dict[str, MapUse[bpy.types.Image]]


@dataclass(frozen=True)
class _Trail:
    """What has been passed on the way from a shader's input."""

    role: str
    channel: int | None = None
    is_inverted: bool = False
    groups: tuple[bpy.types.Node, ...] = ()  # the group nodes that it is inside
    seen: frozenset[bpy.types.NodeSocket] = frozenset()


def _value(socket: bpy.types.NodeSocket) -> float:
    return cast(Any, socket).default_value


def _inverts(node: Any, socket: bpy.types.NodeSocket) -> bool:
    """Whether a node's output falls as this input rises."""
    inputs = node.inputs
    match node.type:
        case "INVERT":
            return _value(inputs[0]) > 0.5
        case "MATH" | "VECT_MATH":
            return node.operation == "SUBTRACT" and socket == inputs[1]
        case "MAP_RANGE":
            return (_value(inputs[2]) - _value(inputs[1])) * (_value(inputs[4]) - _value(inputs[3])) < 0
        case "VALTORGB":
            return sum(node.color_ramp.evaluate(0)[:3]) > sum(node.color_ramp.evaluate(1)[:3])
        case "BUMP":
            return node.invert and socket.name == "Height"
    return False


def _matching(sockets: Any, like: bpy.types.NodeSocket) -> list[bpy.types.NodeSocket]:
    return [socket for socket in sockets if socket.identifier == like.identifier]


def _steps_back(output: bpy.types.NodeSocket, trail: _Trail) -> Iterator[tuple[bpy.types.NodeSocket, _Trail]]:
    """The inputs that an output comes from."""
    node: Any = output.node
    if node.mute:
        yield from ((link.from_socket, trail) for link in node.internal_links if link.to_socket == output)
    elif EFFECT in node:
        yield from ((socket, trail) for socket in node.inputs if socket.name == output.name)
    elif node.type == "GROUP" and node.node_tree:
        exits = [
            socket
            for inner in node.node_tree.nodes
            if inner.type == "GROUP_OUTPUT"
            for socket in inner.inputs
        ]
        if not node.get(ROLE):  # our own groups hold a texton, and no map
            yield from (
                (socket, replace(trail, groups=(*trail.groups, node))) for socket in _matching(exits, output)
            )
    elif node.type == "GROUP_INPUT" and trail.groups:
        outside = replace(trail, groups=trail.groups[:-1])
        yield from ((socket, outside) for socket in _matching(trail.groups[-1].inputs, output))
    else:
        for socket in node.inputs:
            if socket.enabled and (socket.name not in _CONTROLS or node.type == "VALTORGB"):
                role = "height" if socket.name == "Height" else trail.role
                channel = _CHANNELS.get(output.name, trail.channel)
                yield (
                    socket,
                    replace(
                        trail,
                        role=role,
                        channel=channel,
                        is_inverted=trail.is_inverted != _inverts(node, socket),
                    ),
                )


def _use(output: bpy.types.NodeSocket, image: bpy.types.Image, trail: _Trail) -> tuple[str, MapUse]:
    role = "occlusion" if trail.role == "color" and is_named_as("occlusion", image.name) else trail.role
    if holds_color(role) or role == "normal":
        return role, MapUse(image)
    return role, MapUse(image, 3 if output.name == "Alpha" else trail.channel, trail.is_inverted)


def _uses_behind(socket: bpy.types.NodeSocket, trail: _Trail) -> Iterator[tuple[str, MapUse]]:
    for link in socket.links:
        output, node = link.from_socket, link.from_node
        # True displacement mutes our normal map, which still belongs to the material.
        is_off = link.is_muted and link.from_node.get(ROLE) != "normal adapter"
        if is_off or output in trail.seen:
            continue
        if not isinstance(node, bpy.types.ShaderNodeTexImage):
            for earlier, longer in _steps_back(output, replace(trail, seen=trail.seen | {output})):
                yield from _uses_behind(earlier, longer)
        elif node.image and not node.mute:
            yield _use(output, node.image, trail)


def _targets(node: bpy.types.Node) -> Iterator[tuple[bpy.types.NodeSocket, str]]:
    """The inputs of a node that a map can end in, with their roles."""
    if node.type == "BSDF_PRINCIPLED":
        inputs = (socket for socket in node.inputs if socket.type != "VECTOR" or socket.name == "Normal")
        yield from ((socket, role_of(socket.name)) for socket in inputs)
    elif node.type in ("EMISSION", "BSDF_DIFFUSE"):
        yield node.inputs["Color"], "color"
    elif node.type == "OUTPUT_MATERIAL":
        yield node.inputs["Displacement"], "height"
    elif node.type == "GROUP" and "Occlusion" in node.inputs:
        yield node.inputs["Occlusion"], "occlusion"


def material_maps(material: bpy.types.Material | None) -> Found:
    """By role."""
    found: Found = {}
    for node in sorted(nodes_of(material), key=lambda node: node.type != "BSDF_PRINCIPLED"):
        for socket, wanted in _targets(node):
            for role, use in _uses_behind(socket, _Trail(wanted)):
                found.setdefault(role, use)
        if str(node.get(ROLE)).startswith(OTHER) and getattr(node, "image", None):
            found.setdefault(node[ROLE], MapUse(node.image))  # carried along, though no input takes it
    if "color" in found and found.get("alpha") == MapUse(found["color"].source, 3):
        del found["alpha"]  # it comes with the colour
    return found


def photographed_maps(material: bpy.types.Material | None) -> Found:
    """Once a result has taken the material over, its recipe still knows the photos."""
    found = material_maps(material)
    if "color" not in found or not found["color"].source.get(RECIPE_PROPERTY):
        return found
    originals: Found = {}
    for key, name in Recipe.from_json(found["color"].source[RECIPE_PROPERTY]).inputs.items():
        (photo, _, role), use = key.partition("."), parse_use(name)
        if photo == "exemplar" and use.source in bpy.data.images:
            originals[role or "color"] = MapUse(bpy.data.images[use.source], use.channel, use.is_inverted)
    return originals if "color" in originals else found


def images_in(material: bpy.types.Material | None) -> list[bpy.types.Image]:
    return list(dict.fromkeys(node.image for node in nodes_of(material) if getattr(node, "image", None)))


def is_made_for_mesh(image: bpy.types.Image) -> bool:
    """Return whether an image is a result that suits one mesh's UV map, and is no tile."""
    try:
        return "mesh" in Recipe.from_json(image.get(RECIPE_PROPERTY, "")).inputs
    except InputError:
        return False
