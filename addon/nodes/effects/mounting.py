"""Putting an effect between a material's image nodes and what they feed, and taking it off again."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias, cast

import bpy

from ....core.errors import InputError
from ..builder import position, set_default
from ..materials import can_be_wired
from ..roles import EFFECT
from .blend import blend_group
from .survey import Map, downstream, image_nodes

_PLACER, _VERSION = "texloom_placer", 1
_WAS_TANGENT = "texloom_was_tangent"
_ROW, _COLUMN = 220, 260

MakePlacer: TypeAlias = Callable[[Sequence[Map]], bpy.types.NodeTree]  # for maps that share their coordinates


def effect_nodes(material: bpy.types.Material | None) -> list[Any]:
    nodes: Any = material.node_tree.nodes if material and material.node_tree else ()
    return [node for node in nodes if EFFECT in node]


def effect_of(material: bpy.types.Material | None) -> str:
    return next((node[EFFECT] for node in effect_nodes(material)), "")


def placers(material: bpy.types.Material | None) -> list[Any]:
    """The nodes that hold an effect's inputs."""
    return [node for node in effect_nodes(material) if _PLACER in node]


def _relink(tree: bpy.types.NodeTree, old: bpy.types.NodeSocket, new: bpy.types.NodeSocket) -> None:
    for target, is_muted in [(link.to_socket, link.is_muted) for link in old.links]:
        tree.links.new(new, target).is_muted = is_muted


def _remove_groups(groups: set[Any]) -> None:
    """With those inside them, unless the artist has used them elsewhere."""
    for group in groups:
        inner = {node.node_tree for node in group.nodes if node.type == "GROUP"}
        if not group.users:
            bpy.data.node_groups.remove(group)
            _remove_groups(inner)


def use_world_normals(material: bpy.types.Material) -> None:
    """Without UVs there are no tangents."""
    for placer in placers(material):
        for node in cast(list[Any], downstream(placer)):
            if node.type == "NORMAL_MAP" and node.space == "TANGENT":
                node.space, node[_WAS_TANGENT] = "WORLD", True


def take_off(material: bpy.types.Material) -> None:
    tree, nodes = material.node_tree, effect_nodes(material)
    for node in cast(list[Any], tree.nodes):
        if node.pop(_WAS_TANGENT, None):
            node.space = "TANGENT"
    for node in nodes:
        for name in (
            name for name in ("Color", "Alpha") if name in node.inputs and node.inputs[name].is_linked
        ):
            _relink(tree, node.outputs[name], node.inputs[name].links[0].from_socket)
    groups = {node.node_tree for node in nodes if node.type == "GROUP"} - {None}
    for node in nodes:
        tree.nodes.remove(node)
    _remove_groups(groups)


def _coordinates_of(node: bpy.types.Node) -> bpy.types.NodeSocket | None:
    return next((link.from_socket for link in node.inputs["Vector"].links), None)


def _placement(socket: bpy.types.NodeSocket | None) -> object:
    """Equal for images that lie alike, though importers give each a Mapping node of its own."""
    node: Any = socket.node if socket else None
    if (
        node is None
        or (node.type, socket.name) == ("TEX_COORD", "UV")
        or (node.type == "UVMAP" and not node.uv_map)
    ):
        return None
    if node.type == "MAPPING" and not any(one.is_linked for one in node.inputs[1:]):
        return (
            node.vector_type,
            _placement(_coordinates_of(node)),
            *(one.default_value[:] for one in node.inputs[1:]),
        )
    return node.uv_map if node.type == "UVMAP" else (socket.name if node.type == "TEX_COORD" else socket)


class _Mounting:
    def __init__(self, material: bpy.types.Material, effect: str) -> None:
        self._tree, self._effect = material.node_tree, effect
        self._left = min(position(node)[0] for node in self._tree.nodes)
        self._top = min(position(node)[1] for node in self._tree.nodes) - 3 * _ROW

    def _added(self, kind: str, column: int) -> Any:
        node = self._tree.nodes.new(kind)
        node[EFFECT], node.select = self._effect, False
        node.location = self._left + column * _COLUMN, self._top
        return node

    def placer(self, group: bpy.types.NodeTree, coordinates: bpy.types.NodeSocket | None) -> bpy.types.Node:
        group["texloom_effect_version"] = _VERSION
        node = self._added("ShaderNodeGroup", 1)
        node.node_tree, node.width, node[_PLACER] = group, 200, True
        if "Vector" in node.inputs:
            source = coordinates or self._added("ShaderNodeTexCoord", 0).outputs["UV"]
            self._tree.links.new(source, node.inputs["Vector"])
        return node

    def blend(self, one: Map, placer: bpy.types.Node) -> None:
        node = self._added("ShaderNodeGroup", 3)
        node.node_tree = blend_group(one.node, one.kind, one.planes.mean((1, 2)), placer)
        node.label, node.hide = one.node.label or one.node.image.name, True
        self._top -= _ROW
        for socket in placer.outputs:
            self._tree.links.new(socket, node.inputs[socket.name])
        for name in ("Color", "Alpha"):
            _relink(self._tree, one.node.outputs[name], node.outputs[name])
            self._tree.links.new(one.node.outputs[name], node.inputs[name])


def require_images(material: bpy.types.Material | None) -> None:
    if not image_nodes(material):
        raise InputError("The active material has no image: generate a texture on it first.")
    if not can_be_wired(material):
        raise InputError(f"The material {material.name} is linked from a library: make it local first.")


def put_effect(material: bpy.types.Material | None, effect: str, make_placer: MakePlacer) -> None:
    """In place of any that it has. The values that the artist gave the same effect's inputs are kept."""
    require_images(material)
    kept = changed_inputs(material) if effect_of(material) == effect else {}
    take_off(material)
    sharing: dict[Any, list[Map]] = {}
    for node in image_nodes(material):
        sharing.setdefault(_placement(_coordinates_of(node)), []).append(Map.of(node))
    active, mounting = material.node_tree.nodes.active, _Mounting(material, effect)
    for maps in sharing.values():
        placer = mounting.placer(make_placer(maps), _coordinates_of(maps[0].node))
        for one in maps:
            mounting.blend(one, placer)
    material.node_tree.nodes.active = active
    set_inputs(material, kept)


def set_inputs(material: bpy.types.Material, values: Mapping[str, float]) -> None:
    for node in placers(material):
        for name in values.keys() & node.inputs.keys():
            set_default(node.inputs[name], values[name])


def changed_inputs(material: bpy.types.Material) -> dict[str, float]:
    return {
        socket.name: socket.default_value
        for node in placers(material)[:1]
        for socket in node.inputs
        if socket.type == "VALUE"
        and socket.default_value != node.node_tree.interface.items_tree[socket.name].default_value
    }
