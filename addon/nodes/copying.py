"""A copy of a material's nodes in a node group."""

from contextlib import suppress
from typing import Any

import bpy

from .builder import position

_NOT_COPIED = {"rna_type", "parent", "location", "location_absolute", "select", "dimensions", "bl_idname"}


def _copy_properties(source: Any, target: Any) -> None:
    for item in source.bl_rna.properties:
        name = item.identifier
        if name in _NOT_COPIED or name.startswith("bl_") or item.type == "COLLECTION":
            continue
        if not item.is_readonly:
            with suppress(AttributeError, TypeError):
                setattr(target, name, getattr(source, name))
        elif name in ("image_user", "color_ramp", "mapping", "texture_mapping"):
            _copy_properties(getattr(source, name), getattr(target, name))


def _copy_curves(source: Any, target: Any) -> None:
    if hasattr(source, "color_ramp"):
        stops = target.color_ramp.elements
        stops.remove(stops[1])
        for number, stop in enumerate(source.color_ramp.elements):
            copy = stops.new(stop.position) if number else stops[0]
            copy.position, copy.color = stop.position, stop.color
    if hasattr(getattr(source, "mapping", None), "curves"):
        for curve, copy in zip(source.mapping.curves, target.mapping.curves, strict=True):
            for number, point in enumerate(curve.points):
                place = copy.points[number] if number < 2 else copy.points.new(*point.location)
                place.location, place.handle_type = point.location, point.handle_type
        target.mapping.update()


def copy_nodes(source: Any, target: Any) -> dict[bpy.types.NodeSocket, bpy.types.NodeSocket]:
    """All but frames and outputs. Returns the copy of each socket."""
    sockets: dict[Any, Any] = {}
    for node in source.nodes:
        if node.type in ("FRAME", "OUTPUT_MATERIAL"):
            continue
        copy = target.nodes.new(node.bl_idname)
        _copy_properties(node, copy)
        _copy_curves(node, copy)
        copy.location, copy.select = position(node), False
        for key, value in node.items():
            copy[key] = value
        sockets |= dict(zip((*node.inputs, *node.outputs), (*copy.inputs, *copy.outputs), strict=True))
    for socket, copy in sockets.items():
        if hasattr(socket, "default_value") and hasattr(copy, "default_value"):
            copy.default_value = socket.default_value
    for link in source.links:
        if link.to_socket in sockets and link.from_socket in sockets:
            target.links.new(sockets[link.from_socket], sockets[link.to_socket]).is_muted = link.is_muted
    return sockets
