"""Putting blends of several lookups between a material's image nodes and what they feed, and taking them off.

An image node stays where it is, and names its blend's image. A placer steers the blends of all images that
lie alike.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import bpy

from ....core.errors import InputError
from ..builder import position, set_default
from ..links import bypass, downstream, hand_over, is_blend, move_targets, nodes_of, remove_nodes, source_of
from ..materials import can_be_wired
from ..roles import EFFECT
from .blend import blend_group
from .flowing import flow_map_of, follow_mapping
from .placer import BOX, UNTILING, Lookups, placer_group
from .survey import Map, image_nodes, require_readable

_PLACER, _VERSION = "texloom_placer", 2
_WAS_TANGENT = "texloom_was_tangent"
_OUTPUTS = ("Color", "Alpha")
_ROW, _COLUMN = 60, 260


def placers(material: bpy.types.Material | None) -> list[Any]:
    """Return the nodes that hold the inputs of these effects."""
    return [node for node in nodes_of(material) if _PLACER in node and node.node_tree]


def _blends(material: bpy.types.Material) -> list[Any]:
    return [node for node in nodes_of(material) if is_blend(node)]


def lookups_of(material: bpy.types.Material | None) -> Lookups:
    for node in placers(material):
        names = node[EFFECT].split()
        is_by_shape = BOX not in names and "Size" in node.inputs
        return Lookups(BOX in names, flow_map_of(node.node_tree), UNTILING in names, is_by_shape)
    return Lookups()


def require_images(material: bpy.types.Material | None) -> None:
    if not image_nodes(material):
        raise InputError("The active material has no image: generate a texture on it first.")
    if not can_be_wired(material):
        raise InputError(f"The material {material.name} is linked from a library: make it local first.")


def _placement(socket: Any) -> object:
    """Return a value that is equal for images that lie alike, though importers give each a Mapping node."""
    node = socket.node if socket else None
    if node is None or (node.type, socket.name) == ("TEX_COORD", "UV"):
        return None
    if node.type == "MAPPING" and not any(one.is_linked for one in node.inputs[1:]):
        values = (one.default_value[:] for one in node.inputs[1:])
        return node.vector_type, _placement(source_of(node.inputs["Vector"])), *values
    if node.type == "UVMAP":
        return node.uv_map or None
    return socket.name if node.type == "TEX_COORD" else socket


def _maps_that_lie_alike(material: bpy.types.Material) -> list[list[Map]]:
    sharing: dict[object, list[Map]] = {}
    for node in image_nodes(material):
        key = _placement(source_of(node.inputs["Vector"])), node.projection
        sharing.setdefault(key, []).append(Map.of(node))
    return list(sharing.values())


class _Mounting:
    def __init__(self, material: bpy.types.Material, names: Sequence[str]) -> None:
        self._tree, self._effect = material.node_tree, " ".join(names)
        others = [position(node) for node in nodes_of(material) if EFFECT not in node]
        self._left, self._top = min(x for x, _ in others), min(y for _, y in others) - 11 * _ROW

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
        for name in _OUTPUTS:
            move_targets(one.node.outputs[name], node.outputs[name])
            self._tree.links.new(one.node.outputs[name], node.inputs[name])


def _use_world_normals(placer: bpy.types.Node) -> None:
    """A projection has no tangents."""
    for node in downstream(placer):
        if node.type == "NORMAL_MAP" and node.space == "TANGENT":
            node.space, node[_WAS_TANGENT] = "WORLD", True


def _remove_blends(material: bpy.types.Material) -> None:
    for node in nodes_of(material):
        if node.pop(_WAS_TANGENT, None):
            node.space = "TANGENT"
    blends = _blends(material)
    for node, name in ((node, name) for node in blends for name in _OUTPUTS):
        if node.inputs[name].is_linked:
            bypass(node.inputs[name], node.outputs[name])
    remove_nodes(blends)


def _replace_placer(old: Any, new: Any) -> None:
    if "Size" in old.inputs and "Size" in new.inputs:  # Release 0.2.0 held the artist's size as a default.
        set_default(new.inputs["Size"], old.inputs["Size"].default_value)
    hand_over(old, new, (socket.name for socket in new.inputs if socket.name != "Vector"))
    for socket in (socket for socket in old.outputs if socket.name in new.outputs):
        move_targets(socket, new.outputs[socket.name])


def set_lookups(material: bpy.types.Material, lookups: Lookups) -> None:
    """Build these effects afresh. What the artist has done to the inputs that remain is kept."""
    if lookups.names:
        require_readable(material)
    tree, old = material.node_tree, placers(material)
    sources = [link.from_node for node in old for socket in node.inputs for link in socket.links]
    spare = [node for node in sources if EFFECT in node and node.type == "TEX_COORD"]
    active = tree.nodes.active
    _remove_blends(material)
    mounting = _Mounting(material, lookups.names)
    for number, maps in enumerate(_maps_that_lie_alike(material) if lookups.names else ()):
        group = placer_group(material, lookups, maps)
        placer = mounting.placer(group, source_of(maps[0].node.inputs["Vector"]))
        if old:
            _replace_placer(old[min(number, len(old) - 1)], placer)
        follow_mapping(placer)
        for one in maps:
            mounting.blend(one, placer)
        if "Right 1" in placer.outputs:
            _use_world_normals(placer)
    tree.nodes.active = active
    remove_nodes([*old, *spare])


def change_lookups(material: bpy.types.Material, **changes: Any) -> None:
    set_lookups(material, replace(lookups_of(material), **changes))


@contextmanager
def bare_images(material: bpy.types.Material) -> Iterator[None]:
    """Let a material's image nodes be changed, added or removed, and then give them the same effects."""
    lookups = lookups_of(material)
    _remove_blends(material)
    yield
    if all(node.image.source == "SEQUENCE" for node in image_nodes(material)):
        lookups = replace(lookups, flow_map=None)
    if lookups.names or placers(material):
        set_lookups(material, lookups)


def _reads(blend: Any) -> list[Any]:
    return [node for node in blend.node_tree.nodes if node.type == "TEX_IMAGE"] if blend.node_tree else []


def swapped_images(material: bpy.types.Material) -> list[tuple[Any, Any]]:
    """Return each read in a blend whose image node has since been given another image, with that node."""
    pairs = ((blend, source_of(blend.inputs["Color"])) for blend in _blends(material))
    originals = (
        (blend, source.node) for blend, source in pairs if source and source.node.type == "TEX_IMAGE"
    )
    return [
        (read, node)
        for blend, node in originals
        for read in _reads(blend)
        if (read.image, read.interpolation) != (node.image, node.interpolation)
    ]


def set_inputs(material: bpy.types.Material, values: Mapping[str, object]) -> None:
    for node in placers(material):
        for name in values.keys() & node.inputs.keys():
            set_default(node.inputs[name], values[name])


def follow_mappings(material: bpy.types.Material) -> None:
    for node in placers(material):
        follow_mapping(node)
