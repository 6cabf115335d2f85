"""How a tile lies on its objects: its size, proportions, rotation and offset, by UVs or by box projection.

The Mapping node is fitted to one object's UV map, and each other object has a factor if it needs one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ...core.arrays import Array, Pair
from .effects.cover import COVER_COPY
from .effects.layers import LAYER_VERSION
from .effects.lookups import change_lookups, follow_mappings, lookups_of, placers, set_inputs
from .effects.survey import image_nodes
from .mapping import (
    Fit,
    factor_across,
    factor_key,
    read_placement,
    remove_factors,
    set_factors,
    turn_normals,
    write_placement,
)
from .materials import users_of
from .roles import ROLE, has_box_coordinates, own_node
from .surface import scale_depth
from .uv_lengths import shown_uv_lengths, uv_lengths


def has_mapping(material: bpy.types.Material | None) -> bool:
    return bool(material and own_node(material.node_tree, "mapping"))


def apply(material: bpy.types.Material, with_size: bool = False) -> None:
    """Make the nodes that depend on the Mapping node agree with it. Hide Repeats may have its own size."""
    if not has_mapping(material):
        return
    placement, lookups = read_placement(material.node_tree), lookups_of(material)
    set_inputs(material, {"Rotation": placement.angle, "Offset": placement.offset})
    if with_size or not lookups.hides_repeats:
        set_inputs(material, {"Size": placement.size})
    follow_mappings(material)
    turn_normals(material.node_tree, placement.angle)


def _change(material: bpy.types.Material, **changes: Any) -> None:
    if has_mapping(material):
        write_placement(material.node_tree, replace(read_placement(material.node_tree), **changes))
        apply(material, with_size="repeats" in changes)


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
        placement = read_placement(tree)
        own = found if placement.fit.is_fitted and not has_box_coordinates(tree) else {}
        lengths = next(iter(own.values()), (1, 1) if has_box_coordinates(tree) else placement.fit.lengths)
        across, up = _factor(lengths, placement.fit)
        fit = replace(placement.fit, lengths=lengths)
        write_placement(tree, replace(placement, repeats=placement.repeats * (across, up, across), fit=fit))
        factors = {target: _factor(own[target], fit) if own else np.ones(2) for target in found}
        set_factors(tree, factor_key(material, tree), factors)
    apply(material)


def fit_of(material: bpy.types.Material) -> Fit:
    return read_placement(material.node_tree).fit if has_mapping(material) else Fit()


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
    _change(material, repeats=read_placement(material.node_tree).repeats * factor)
    scale_depth(material, 1 / abs(factor or 1))


def repeats(material: bpy.types.Material) -> float:
    return float(read_placement(material.node_tree).repeats[0]) if has_mapping(material) else 1.0


def set_repeats(material: bpy.types.Material, value: float) -> None:
    """Proportions that the artist gave the Mapping node are kept."""
    if not has_mapping(material):
        return
    if fit_of(material).is_real:
        _change_fit(material, is_real=False, unit="tile", unit_width=1, is_estimate=False)
        refit(material)
    if not repeats(material):
        _change(material, repeats=np.ones(3))
    _scale(material, value / repeats(material))


def size(material: bpy.types.Material) -> float:
    """Return how wide a tile is in metres, on the object that it was last fitted to."""
    sizes = (node.inputs["Size"].default_value for node in placers(material) if "Size" in node.inputs)
    return next(sizes, read_placement(material.node_tree).size if has_mapping(material) else 1.0)


def size_on(target: Any, material: bpy.types.Material) -> float:
    """Return how wide a tile is on an object as it is now."""
    known = shown_uv_lengths(target, material) if has_mapping(material) else None
    if not known or is_box(material) or lookups_of(material).is_on_shape:
        return size(material)
    placement = read_placement(material.node_tree)
    factor = factor_across(material.node_tree, target)
    return known.lengths[0] / (abs(placement.repeats[0] * factor) or 1)


def set_size(
    material: bpy.types.Material,
    metres: float,
    unit: str = "tile",
    unit_width: float = 1,
    is_estimate: bool = False,
) -> None:
    """Make something that is `unit_width` tiles wide this many metres wide, on all the material's objects."""
    if not has_mapping(material):
        return
    begin_fitting(material)
    was_real = fit_of(material).is_real
    _change_fit(material, is_real=True, unit=unit, unit_width=unit_width, is_estimate=is_estimate)
    if not was_real:
        refit(material)
    _scale(material, read_placement(material.node_tree).size * unit_width / metres)


def keep_unit_size(material: bpy.types.Material, unit_width: float) -> None:
    """A new tile shows more or fewer bricks, and each keeps the size that the artist gave it."""
    fit = fit_of(material)
    set_size(
        material,
        read_placement(material.node_tree).size * fit.unit_width,
        fit.unit,
        unit_width,
        fit.is_estimate,
    )


def rotation(material: bpy.types.Material) -> float:
    return -read_placement(material.node_tree).angle + 0.0 if has_mapping(material) else 0.0


def set_rotation(material: bpy.types.Material, angle: float) -> None:
    _change(material, angle=-angle)


def offset(material: bpy.types.Material) -> Sequence[float]:
    return tuple(0.0 - read_placement(material.node_tree).offset[:2]) if has_mapping(material) else (0.0, 0.0)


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
    remove_factors(tree)
    coordinates = own_node(tree, "coordinates").outputs["Object" if value else "UV"]
    tree.links.new(coordinates, own_node(tree, "mapping").inputs["Vector"])
    _change_fit(material, is_real=True)
    refit(material)
    _change(material, repeats=read_placement(tree).repeats * read_placement(tree).size / metres)
    _change_fit(material, is_real=was_real or value)
