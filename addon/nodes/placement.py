"""How a tile lies on its objects: its size, proportions, rotation and offset, by UVs or by box projection.

All of that is in one Mapping node, which exporters follow. It is fitted to one object's UV map. Further nodes
are added only where it cannot do the job: for objects whose UV maps have other lengths, for normals that must
turn, and for a tile that is neither square nor upright.
"""

import math
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import bpy
import numpy as np

from ...core.arrays import Array, Pair
from .builder import set_default
from .effects.cover import COVER_COPY
from .effects.layers import LAYER_VERSION
from .effects.lookups import change_lookups, lookups_of, placers, set_inputs
from .effects.survey import image_nodes
from .links import bypass, insert_before, move_targets, source_of
from .materials import users_of
from .roles import NORMAL_TURN, ROLE, TILE_ASPECT, has_box_coordinates, own_node
from .surface import scale_depth
from .uv_lengths import shown_uv_lengths, uv_lengths

_FIT, _VERSION = "texloom_fit", 1
_SAME = 0.01  # Objects whose lengths differ by less need no factor of their own.
_ATTRIBUTE, _FACTOR = "object fit", "object factor"
_ROW = 50


@dataclass(frozen=True)
class Fit:
    """What the Mapping node's values were fitted to. It is stored on that node."""

    lengths: Pair = (1, 1)  # metres along one unit of u and of v
    aspect: float = 1  # the tile's width over its height
    factors: Pair = (1, 1)  # that the node's scale holds for that aspect
    is_real: bool = False  # The size in metres is kept, and otherwise the repeats are.
    is_fitted: bool = False  # Otherwise the images lie on the UV map as it is, and may have been made for it.
    unit: str = "tile"  # what the artist gave the size of: tile, cell or photo
    unit_width: float = 1  # in tiles


@dataclass(frozen=True)
class _Placement:
    repeats: Array  # tile widths along u, v and w
    angle: float  # by which the coordinates are turned; the picture turns the other way
    offset: Array  # in tiles
    fit: Fit

    @property
    def size(self) -> float:
        return self.fit.lengths[0] / (abs(self.repeats[0]) or 1)


def has_mapping(material: bpy.types.Material | None) -> bool:
    return bool(material and own_node(material.node_tree, "mapping"))


def _read(tree: Any) -> _Placement:
    mapping = own_node(tree, "mapping")
    stored = mapping[_FIT].to_dict() if _FIT in mapping else {}
    fit = Fit(**{name: value for name, value in stored.items() if name != "version"})
    scale, rotation, location = (
        np.array(mapping.inputs[name].default_value) for name in ("Scale", "Rotation", "Location")
    )
    later = (1, fit.aspect if own_node(tree, TILE_ASPECT) else 1, 1)
    return _Placement(scale / (*fit.factors, 1), float(rotation[2]), location * later, fit)


def _added(beside: Any, role: str, kind: str, row: int) -> Any:
    nodes = beside.id_data.nodes
    active, node = nodes.active, nodes.new(kind)
    node[ROLE], node.label, node.parent, node.select, node.hide = (
        role,
        role.title(),
        beside.parent,
        False,
        True,
    )
    node.location, nodes.active = (beside.location.x, beside.location.y + row * _ROW), active
    return node


def _remove(tree: Any, role: str) -> None:
    if node := own_node(tree, role):
        if node.inputs:
            bypass(node.inputs[0], node.outputs[0])
        tree.nodes.remove(node)


def _aspect_factors(angle: float, aspect: float) -> Pair | None:
    """A Mapping node scales before it turns, so it can hold a tile's aspect only at right angles."""
    quarters = angle / (math.pi / 2)
    if aspect == 1 or abs(quarters - round(quarters)) < 1e-5:
        return (aspect, 1) if round(quarters) % 2 else (1, aspect)
    return None


def _write(tree: Any, placement: _Placement) -> None:
    mapping, fit = own_node(tree, "mapping"), placement.fit
    factors, offset = _aspect_factors(placement.angle, fit.aspect), placement.offset
    if factors:
        _remove(tree, TILE_ASPECT)
    else:
        if not (node := own_node(tree, TILE_ASPECT)):
            node = _added(mapping, TILE_ASPECT, "ShaderNodeVectorMath", 1)
            node.operation = "MULTIPLY"
            move_targets(mapping.outputs[0], node.outputs[0])
            tree.links.new(mapping.outputs[0], node.inputs[0])
        set_default(node.inputs[1], (1, fit.aspect, 1))
        factors, offset = (1, 1), offset / (1, fit.aspect, 1)
    set_default(mapping.inputs["Scale"], placement.repeats * (*factors, 1))
    set_default(mapping.inputs["Location"], offset)
    mapping.inputs["Rotation"].default_value[2] = placement.angle
    mapping[_FIT] = vars(replace(fit, factors=factors)) | {"version": _VERSION}


def _turn_normals(tree: Any, angle: float) -> None:
    """A Mapping node turns where a normal map is read, but not the normals that it holds."""
    decoder = own_node(tree, "normal adapter")
    if not (angle and decoder and decoder.space == "TANGENT" and decoder.inputs["Color"].is_linked):
        return _remove(tree, NORMAL_TURN)
    if not (node := own_node(tree, NORMAL_TURN)):
        node = _added(decoder, NORMAL_TURN, "ShaderNodeVectorRotate", 1)
        node.rotation_type, node.inputs["Center"].default_value = "Z_AXIS", (0.5, 0.5, 0.5)
        insert_before(decoder.inputs["Color"], node.inputs[0], node.outputs[0])
    is_directx = getattr(decoder, "convention", "") == "DIRECTX"
    set_default(node.inputs["Angle"], angle if is_directx else -angle)


def apply(material: bpy.types.Material, with_size: bool = False) -> None:
    """Make the nodes that depend on the Mapping node agree with it. Hide Repeats may have its own size."""
    if not has_mapping(material):
        return
    placement, lookups = _read(material.node_tree), lookups_of(material)
    set_inputs(material, {"Rotation": placement.angle, "Offset": placement.offset})
    if with_size or not lookups.hides_repeats:
        set_inputs(material, {"Size": placement.size})
    _turn_normals(material.node_tree, placement.angle)


def _change(material: bpy.types.Material, **changes: Any) -> None:
    if has_mapping(material):
        _write(material.node_tree, replace(_read(material.node_tree), **changes))
        apply(material, with_size="repeats" in changes)


def _key(material: bpy.types.Material, tree: Any) -> str:
    """Return the name of the objects' property, which must differ for each material that they have."""
    return f"{_FIT}_{zlib.crc32(f'{material.name}/{tree.name}'.encode()):08x}"


def _set_factors(tree: Any, key: str, factors: dict[Any, Array]) -> None:
    """The property holds the factor less 1, since an object that lacks it gives 0."""
    mapping, attribute = own_node(tree, "mapping"), own_node(tree, _ATTRIBUTE)
    differing = {one: factor for one, factor in factors.items() if np.abs(factor - 1).max() > _SAME}
    for target in factors:
        if target in differing:
            target[key] = (*(differing[target] - 1), 0.0)
        else:
            target.pop(key, None)
        target.update_tag()
    if not differing or not mapping.inputs["Vector"].is_linked:
        _remove(tree, _FACTOR)
        return _remove(tree, _ATTRIBUTE)
    if not attribute:
        attribute = _added(mapping, _ATTRIBUTE, "ShaderNodeAttribute", 3)
        product = _added(mapping, _FACTOR, "ShaderNodeVectorMath", 2)
        attribute.attribute_type, product.operation = "OBJECT", "MULTIPLY_ADD"
        insert_before(mapping.inputs["Vector"], product.inputs[0], product.outputs[0])
        tree.links.new(attribute.outputs["Vector"], product.inputs[1])
        tree.links.new(source_of(product.inputs[0]), product.inputs[2])
    attribute.attribute_name = key


def _factor(lengths: Pair, fit: Fit) -> Array:
    """Return what the repeats along u and v must be multiplied by, on a UV map with these lengths."""
    factor = np.divide(lengths, fit.lengths)
    return factor if fit.is_real else factor / factor[0]


def _fitted_trees(tree: Any) -> Iterator[Any]:
    """Yield a tree and the copies of the materials that cover it, if they have a Mapping node of ours."""
    if own_node(tree, "mapping"):
        yield tree
    for group in (node.node_tree for node in tree.nodes if node.type == "GROUP" and node.node_tree):
        if LAYER_VERSION in group or COVER_COPY in group:
            yield from _fitted_trees(group)


def refit(material: bpy.types.Material) -> None:
    """Measure the objects that have the material again. The Mapping node is fitted to the first."""
    bpy.context.view_layer.update()
    measured = ((one, uv_lengths(one, material)) for one in users_of(material))
    found = {target: known.lengths for target, known in measured if known}
    for tree in _fitted_trees(material.node_tree):
        placement = _read(tree)
        own = found if placement.fit.is_fitted and not has_box_coordinates(tree) else {}
        lengths = next(iter(own.values()), (1, 1) if has_box_coordinates(tree) else placement.fit.lengths)
        across, up = _factor(lengths, placement.fit)
        fit = replace(placement.fit, lengths=lengths)
        _write(tree, replace(placement, repeats=placement.repeats * (across, up, across), fit=fit))
        factors = {target: _factor(own[target], fit) if own else np.ones(2) for target in found}
        _set_factors(tree, _key(material, tree), factors)
    apply(material)


def fit_of(material: bpy.types.Material) -> Fit:
    return _read(material.node_tree).fit if has_mapping(material) else Fit()


def _change_fit(material: bpy.types.Material, **changes: Any) -> None:
    _change(material, fit=replace(fit_of(material), **changes))


def _image_aspect(material: bpy.types.Material) -> float:
    width, height = next((node.image.size[:] for node in image_nodes(material)), (1, 1))
    return width / height if height else 1


def fit_to_tile(material: bpy.types.Material, aspect: float, spans_height: bool = False) -> None:
    """Give a new tile its true proportions. A trim that `spans_height` keeps its repeats along v."""
    socket = own_node(material.node_tree, "mapping").inputs["Scale"]
    scale = socket.default_value[:]
    is_set_by_hand = not fit_of(material).is_fitted and scale[0] != scale[1]
    _change_fit(material, aspect=aspect, is_fitted=True)
    refit(material)
    if is_set_by_hand:
        socket.default_value = scale
    elif spans_height and not fit_of(material).is_real and not is_box(material):
        _scale(material, scale[1] / (socket.default_value[1] or 1))


def begin_fitting(material: bpy.types.Material) -> None:
    """Give true proportions to images that have lain on the UV map as it is."""
    if has_mapping(material) and not fit_of(material).is_fitted:
        fit_to_tile(material, _image_aspect(material))


def pin_to_uv_map(material: bpy.types.Material) -> None:
    """Lay images that were made for a UV map exactly on it."""
    set_box(material, False)
    _change(material, repeats=np.ones(3), angle=0, offset=np.zeros(3), fit=Fit())
    refit(material)


def _scale(material: bpy.types.Material, factor: float) -> None:
    """Multiply the repeats. Smaller bricks have shallower joints."""
    _change(material, repeats=_read(material.node_tree).repeats * factor)
    scale_depth(material, 1 / abs(factor or 1))


def repeats(material: bpy.types.Material) -> float:
    return float(_read(material.node_tree).repeats[0]) if has_mapping(material) else 1.0


def set_repeats(material: bpy.types.Material, value: float) -> None:
    """Proportions that the artist gave the Mapping node are kept."""
    if not has_mapping(material):
        return
    if fit_of(material).is_real:
        _change_fit(material, is_real=False, unit="tile", unit_width=1)
        refit(material)
    if not repeats(material):
        _change(material, repeats=np.ones(3))
    _scale(material, value / repeats(material))


def size(material: bpy.types.Material) -> float:
    """Return how wide a tile is in metres, on the object that it was last fitted to."""
    sizes = (node.inputs["Size"].default_value for node in placers(material) if "Size" in node.inputs)
    return next(sizes, _read(material.node_tree).size if has_mapping(material) else 1.0)


def size_on(target: Any, material: bpy.types.Material) -> float:
    """Return how wide a tile is on an object as it is now."""
    known = shown_uv_lengths(target, material) if has_mapping(material) else None
    if not known or is_box(material) or lookups_of(material).is_on_shape:
        return size(material)
    placement = _read(material.node_tree)
    attribute = own_node(material.node_tree, _ATTRIBUTE)
    factor = 1 + (target.get(attribute.attribute_name, (0,))[0] if attribute else 0)
    return known.lengths[0] / (abs(placement.repeats[0] * factor) or 1)


def set_size(material: bpy.types.Material, metres: float, unit: str = "tile", unit_width: float = 1) -> None:
    """Make something that is `unit_width` tiles wide this many metres wide, on all the material's objects."""
    if not has_mapping(material):
        return
    begin_fitting(material)
    was_real = fit_of(material).is_real
    _change_fit(material, is_real=True, unit=unit, unit_width=unit_width)
    if not was_real:
        refit(material)
    _scale(material, _read(material.node_tree).size * unit_width / metres)


def keep_unit_size(material: bpy.types.Material, unit_width: float) -> None:
    """A new tile shows more or fewer bricks, and each keeps the size that the artist gave it."""
    fit = fit_of(material)
    set_size(material, _read(material.node_tree).size * fit.unit_width, fit.unit, unit_width)


def rotation(material: bpy.types.Material) -> float:
    return -_read(material.node_tree).angle + 0.0 if has_mapping(material) else 0.0


def set_rotation(material: bpy.types.Material, angle: float) -> None:
    _change(material, angle=-angle)


def offset(material: bpy.types.Material) -> Sequence[float]:
    return tuple(0.0 - _read(material.node_tree).offset[:2]) if has_mapping(material) else (0.0, 0.0)


def set_offset(material: bpy.types.Material, value: Sequence[float]) -> None:
    _change(material, offset=-np.array([*value, 0]))


def is_box(material: bpy.types.Material) -> bool:
    return has_box_coordinates(material.node_tree)


def set_box(material: bpy.types.Material, value: bool) -> None:
    """Lay the images on by the object's shape or by its UVs, at the size that they have."""
    tree, nodes = material.node_tree, [node for node in image_nodes(material) if ROLE in node]
    if not nodes or value == is_box(material) == lookups_of(material).is_box:
        return
    begin_fitting(material)
    metres, was_real = size(material), fit_of(material).is_real
    for node in nodes:  # Release 0.2.0 used the nodes' own box projection, whose normals are wrong.
        node.projection = "FLAT"
    change_lookups(material, is_box=value, hides_by_shape=False)
    _remove(tree, _FACTOR)
    _remove(tree, _ATTRIBUTE)
    coordinates = own_node(tree, "coordinates").outputs["Object" if value else "UV"]
    tree.links.new(coordinates, own_node(tree, "mapping").inputs["Vector"])
    _change_fit(material, is_real=True)
    refit(material)
    _change(material, repeats=_read(tree).repeats * _read(tree).size / metres)
    _change_fit(material, is_real=was_real or value)
