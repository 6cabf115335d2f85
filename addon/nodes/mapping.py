"""Our Mapping node, which exporters follow, and the nodes that do what it cannot.

Those are added only where they are needed: for objects whose UV maps have other lengths, for normals that
must turn, and for a tile that is neither square nor upright.
"""

import math
import zlib
from dataclasses import dataclass, replace
from typing import Any

import bpy
import numpy as np

from ...core.arrays import Array, Pair
from .builder import set_default
from .links import bypass, insert_before, move_targets, source_of
from .roles import NORMAL_TURN, ROLE, TILE_ASPECT, own_node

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
    is_estimate: bool = False  # Texloom chose that size, and not the artist.


@dataclass(frozen=True)
class Placement:
    repeats: Array  # tile widths along u, v and w
    angle: float  # by which the coordinates are turned; the picture turns the other way
    offset: Array  # in tiles
    fit: Fit

    @property
    def size(self) -> float:
        return self.fit.lengths[0] / (abs(self.repeats[0]) or 1)


def read_placement(tree: Any) -> Placement:
    mapping = own_node(tree, "mapping")
    stored = mapping[_FIT].to_dict() if _FIT in mapping else {}
    fit = Fit(**{name: value for name, value in stored.items() if name != "version"})
    scale, rotation, location = (
        np.array(mapping.inputs[name].default_value) for name in ("Scale", "Rotation", "Location")
    )
    later = (1, fit.aspect if own_node(tree, TILE_ASPECT) else 1, 1)
    return Placement(scale / (*fit.factors, 1), float(rotation[2]), location * later, fit)


def _added(beside: Any, role: str, kind: str, row: int) -> Any:
    nodes = beside.id_data.nodes
    active, node = nodes.active, nodes.new(kind)
    node[ROLE], node.label = role, role.title()
    node.parent, node.select, node.hide = beside.parent, False, True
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


def write_placement(tree: Any, placement: Placement) -> None:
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


def turn_normals(tree: Any, angle: float) -> None:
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


def factor_key(material: bpy.types.Material, tree: Any) -> str:
    """Return the name of the objects' property, which must differ for each material that they have."""
    return f"{_FIT}_{zlib.crc32(f'{material.name}/{tree.name}'.encode()):08x}"


def set_factors(tree: Any, key: str, factors: dict[Any, Array]) -> None:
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
        return remove_factors(tree)
    if not attribute:
        attribute = _added(mapping, _ATTRIBUTE, "ShaderNodeAttribute", 3)
        product = _added(mapping, _FACTOR, "ShaderNodeVectorMath", 2)
        attribute.attribute_type, product.operation = "OBJECT", "MULTIPLY_ADD"
        insert_before(mapping.inputs["Vector"], product.inputs[0], product.outputs[0])
        tree.links.new(attribute.outputs["Vector"], product.inputs[1])
        tree.links.new(source_of(product.inputs[0]), product.inputs[2])
    attribute.attribute_name = key


def remove_factors(tree: Any) -> None:
    _remove(tree, _FACTOR)
    _remove(tree, _ATTRIBUTE)


def factor_across(tree: Any, target: bpy.types.Object) -> float:
    """Return what an object multiplies the repeats along u by."""
    attribute = own_node(tree, _ATTRIBUTE)
    return 1 + (target.get(attribute.attribute_name, (0,))[0] if attribute else 0)
