"""The nodes that a material's output depends on, inside its groups too."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import bpy


@dataclass(frozen=True)
class Shown:
    node: Any
    outputs: frozenset[str]  # the names of those that are in use
    groups: tuple[Any, ...]  # the group nodes that it lies in, the outermost first


def live_source(socket: Any) -> Any:
    """Return the output that an input gets its value from. A muted link gives none."""
    return next((link.from_socket for link in socket.links if not link.is_muted), None)


def all_nodes(tree: Any) -> list[Any]:
    """Return the nodes of a tree and of the groups in it, each once."""
    trees = [tree]
    for current in trees:
        inner = (node.node_tree for node in current.nodes if node.type == "GROUP")
        trees += [one for one in dict.fromkeys(inner) if one and one not in trees]
    return [node for one in trees for node in one.nodes]


def _inputs_behind(output: Any, groups: tuple[Any, ...]) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    node = output.node
    if node.mute:
        yield from ((link.from_socket, groups) for link in node.internal_links if link.to_socket == output)
    elif node.type == "GROUP":
        exits = (one for one in getattr(node.node_tree, "nodes", ()) if one.type == "GROUP_OUTPUT")
        sockets = (socket for one in exits if one.is_active_output for socket in one.inputs)
        yield from ((one, (*groups, node)) for one in sockets if one.identifier == output.identifier)
    elif node.type == "GROUP_INPUT" and groups:
        yield from ((one, groups[:-1]) for one in groups[-1].inputs if one.identifier == output.identifier)
    else:
        yield from ((socket, groups) for socket in node.inputs if socket.enabled)


def shown_nodes(output: bpy.types.Node) -> list[Shown]:
    """Return those behind an output node that are not muted, the nearest first."""
    used: dict[tuple[Any, tuple[Any, ...]], set[str]] = {}
    sources: dict[Any, dict[Any, Any]] = {}  # A socket's own `links` searches the whole tree each time.
    waiting: list[tuple[Any, tuple[Any, ...]]] = [(socket, ()) for socket in output.inputs]
    seen = set(waiting)
    for socket, groups in waiting:
        tree = socket.id_data
        if tree not in sources:
            sources[tree] = {link.to_socket: link.from_socket for link in tree.links if not link.is_muted}
        if source := sources[tree].get(socket):
            used.setdefault((source.node, groups), set()).add(source.name)
            behind = [one for one in _inputs_behind(source, groups) if one not in seen]
            seen.update(behind)
            waiting += behind
    return [Shown(node, frozenset(names), groups) for (node, groups), names in used.items() if not node.mute]


def led_out(socket: Any, groups: tuple[Any, ...]) -> Any:
    """Give these groups a further output, so that the material's own tree gets a socket's value."""
    for node in reversed(groups):
        tree = node.node_tree
        item = tree.interface.new_socket("Probe", in_out="OUTPUT", socket_type="NodeSocketVector")
        for end in (one for one in tree.nodes if one.type == "GROUP_OUTPUT"):
            tree.links.new(socket, next(one for one in end.inputs if one.identifier == item.identifier))
        socket = next(one for one in node.outputs if one.identifier == item.identifier)
    return socket
