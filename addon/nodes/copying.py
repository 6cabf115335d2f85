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


def _copy_items(source: Any, target: Any) -> None:
    """Zones, bundles and menus have a socket for each item of a list."""
    for name in (item.identifier for item in source.bl_rna.properties if item.identifier.endswith("_items")):
        items = getattr(target, name)
        items.clear()
        for item in getattr(source, name):
            items.new(*([item.socket_type] if hasattr(item, "socket_type") else []), item.name)


def _copy_animation(source: Any, target: Any) -> None:
    """The copies have the nodes' names, so the same curves find them."""
    if not (animation := source.animation_data):
        return
    copy = target.animation_data_create()
    copy.action = animation.action
    if animation.action and hasattr(animation, "action_slot"):
        copy.action_slot = animation.action_slot
    for driver in animation.drivers:
        copy.drivers.from_existing(src_driver=driver)


def copy_nodes(source: Any, target: Any) -> dict[bpy.types.NodeSocket, bpy.types.NodeSocket]:
    """All but frames and outputs. Returns the copy of each socket."""
    kept = [node for node in source.nodes if node.type not in ("FRAME", "OUTPUT_MATERIAL")]
    copies = {node: target.nodes.new(node.bl_idname) for node in kept}
    for number, copy in enumerate(copies.values()):
        copy.name = f"copy {number}"  # A new node may have the name that another copy is to get.
    for node, copy in copies.items():
        _copy_properties(node, copy)
        _copy_items(node, copy)
        _copy_curves(node, copy)
        copy.location, copy.select = position(node), False
        for key, value in node.items():
            copy[key] = value
    sockets: dict[Any, Any] = {}
    for node, copy in copies.items():
        if getattr(node, "paired_output", None):
            copy.pair_with_output(copies[node.paired_output])
    for node, copy in copies.items():
        sockets |= dict(zip((*node.inputs, *node.outputs), (*copy.inputs, *copy.outputs), strict=True))
    for link in source.links:
        if link.to_socket in sockets and link.from_socket in sockets:
            target.links.new(sockets[link.from_socket], sockets[link.to_socket]).is_muted = link.is_muted
    for socket, copy in sockets.items():
        if hasattr(socket, "default_value") and (socket.type != "MENU" or socket.default_value):
            copy.default_value = socket.default_value
    _copy_animation(source, target)
    return sockets
