"""Changing links without losing what the artist has set on them."""

from collections.abc import Iterable, Iterator
from typing import Any

import bpy

from .builder import set_default
from .roles import EFFECT


def nodes_of(material: bpy.types.Material | None) -> list[Any]:
    return list(material.node_tree.nodes) if material and material.node_tree else []


def source_of(socket: bpy.types.NodeSocket) -> Any:
    return next((link.from_socket for link in socket.links), None)


def downstream(node: bpy.types.Node) -> list[Any]:
    found = [node]
    for current in found:
        targets = (link.to_node for socket in current.outputs for link in socket.links)
        found += [target for target in dict.fromkeys(targets) if target not in found]
    return found[1:]


def move_targets(old: Any, new: bpy.types.NodeSocket) -> None:
    """Let another output feed all that an output feeds."""
    for target, is_muted in [(link.to_socket, link.is_muted) for link in old.links]:
        old.id_data.links.new(new, target).is_muted = is_muted


def copy_source(old: Any, new: Any) -> None:
    """Give an input the link of another, or else its value."""
    for link in old.links:
        old.id_data.links.new(link.from_socket, new).is_muted = link.is_muted
    if not old.is_linked:
        for link in new.links:
            new.id_data.links.remove(link)
        if old.type == new.type and old.type in ("VALUE", "RGBA", "VECTOR"):
            set_default(new, old.default_value)
            _move_animation(old, new)


def insert_before(target: Any, into: bpy.types.NodeSocket, out_of: bpy.types.NodeSocket) -> None:
    """Lead what an input gets through two sockets of a node."""
    copy_source(target, into)
    target.id_data.links.new(out_of, target).is_muted = False


def bypass(into: bpy.types.NodeSocket, out_of: bpy.types.NodeSocket) -> None:
    """Undo `insert_before`."""
    for target in [link.to_socket for link in out_of.links]:
        is_muted = target.links[0].is_muted
        copy_source(into, target)
        for link in target.links:
            link.is_muted |= is_muted


def after_lookups(output: bpy.types.NodeSocket) -> bpy.types.NodeSocket:
    """Return the output that stands in for an image node's while its image is read at several places."""
    blends = (link.to_node for link in output.links if is_blend(link.to_node))
    return next((node.outputs[output.name] for node in blends), output)


def is_blend(node: Any) -> bool:
    return EFFECT in node and "Weight 1" in node.inputs


def animation_curves(tree: Any) -> Iterator[Any]:
    """Yield a node tree's drivers and keyframed curves."""
    animation = tree.animation_data
    if not animation:
        return
    yield from animation.drivers
    if animation.action and not getattr(animation.action, "layers", None):
        yield from getattr(animation.action, "fcurves", ())
    elif animation.action and animation.action_slot:
        for strip in (strip for layer in animation.action.layers for strip in layer.strips):
            yield from getattr(strip.channelbag(animation.action_slot), "fcurves", ())


def _move_animation(old: Any, new: Any) -> None:
    tree, path = old.id_data, old.path_from_id("default_value")
    if not any(curve.data_path == path for curve in animation_curves(tree)):
        return
    if (action := tree.animation_data.action) and action.users - action.use_fake_user > 1:
        tree.animation_data.action = action.copy()  # A copy of the material must keep its own keyframes.
    for curve in (curve for curve in animation_curves(tree) if curve.data_path == path):
        curve.data_path = new.path_from_id("default_value")


def hand_over(old: Any, new: Any, names: Iterable[str]) -> None:
    """Give a group node the links, keyframes and changed values of these inputs of its forerunner."""
    for name in (name for name in names if name in old.inputs and name in new.inputs):
        socket = old.inputs[name]
        if socket.is_linked or socket.default_value != old.node_tree.interface.items_tree[name].default_value:
            copy_source(socket, new.inputs[name])
        _move_animation(socket, new.inputs[name])


def remove_groups(groups: Iterable[Any]) -> None:
    """Remove unused groups and those inside them."""
    for group in set(groups) - {None}:
        if not group.users:
            inner = [node.node_tree for node in group.nodes if node.type == "GROUP"]
            bpy.data.node_groups.remove(group)
            remove_groups(inner)


def remove_nodes(nodes: Iterable[Any]) -> None:
    """Remove nodes, with the groups that only they use."""
    doomed = list(nodes)
    groups = [node.node_tree for node in doomed if node.type == "GROUP"]
    for node in doomed:
        node.id_data.nodes.remove(node)
    remove_groups(groups)
