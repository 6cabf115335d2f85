"""The properties of a material that Texloom wired."""

import math
from typing import Any, cast

import bpy

from ..nodes import displacement, placement, surface
from ..nodes.effects.layers import follow_inversion
from ..nodes.effects.lookups import lookups_of
from ..nodes.surface import DISPLACEMENT_SCALE

_PROJECTIONS = [
    ("UV", "UV Map", "Lay the tile on by the object's UV map, which exporters follow", 0),
    ("BOX", "Box", "Lay the tile on from all sides, at one size and without UVs", 1),
]


def _projection(material: bpy.types.Material) -> int:
    return int(placement.is_box(material) or lookups_of(material).is_on_shape)


def _set_projection(material: bpy.types.Material, number: int) -> None:
    if lookups_of(material).hides_by_shape:
        placement.set_box(material, True)
    placement.set_box(material, bool(number))


def _set_inverted(material: bpy.types.Material, value: bool) -> None:
    surface.set_inverted(material, value)
    follow_inversion(material)


def _tile_size(target: bpy.types.Object) -> float:
    return placement.size_on(target, target.active_material)


def _real_size(target: bpy.types.Object) -> float:
    return _tile_size(target) * placement.fit_of(target.active_material).unit_width


def _set_size(target: bpy.types.Object, size: float, unit: str = "tile", unit_width: float = 1) -> None:
    material = target.active_material
    has_changed = not math.isclose(_tile_size(target), placement.size(material), rel_tol=1e-3)
    if has_changed:
        placement.refit(material)
    placement.set_size(material, size, unit, unit_width)


def _set_real_size(target: bpy.types.Object, size: float) -> None:
    fit = placement.fit_of(target.active_material)
    _set_size(target, size, fit.unit, fit.unit_width)


def size_properties() -> dict[str, Any]:
    """For `Object`. Setting one gives all of the material's objects that size."""
    length: dict[str, Any] = {"unit": "LENGTH", "min": 0.0001, "soft_min": 0.01, "default": 1, "step": 2}
    return {
        "texloom_tile_size": bpy.props.FloatProperty(
            name="Tile Size",
            description="How wide one tile is",
            get=_tile_size,
            set=lambda target, size: _set_size(cast(Any, target), size),
            **length,
        ),
        "texloom_real_size": bpy.props.FloatProperty(
            name="Real Size",
            description="How large that is in the world, on every object that has this material",
            precision=3,
            get=_real_size,
            set=_set_real_size,
            **length,
        ),
    }


def surface_properties() -> dict[str, Any]:
    """For `Material`. They store nothing: they read and change its nodes."""
    return {
        "texloom_repeats": bpy.props.FloatProperty(
            name="Tiling",
            description="How many times the texture fits across the UV map. Setting it ends a real size",
            min=0.001,
            soft_min=0.1,
            soft_max=50,
            default=1,
            step=10,
            get=placement.repeats,
            set=placement.set_repeats,
        ),
        "texloom_rotation": bpy.props.FloatProperty(
            name="Rotation",
            description="How far the texture is turned counter-clockwise, with its normals",
            unit="ROTATION",
            step=100,
            get=placement.rotation,
            set=placement.set_rotation,
        ),
        "texloom_offset": bpy.props.FloatVectorProperty(
            name="Offset",
            description="How far the texture is shifted, in tiles",
            size=2,
            subtype="XYZ",
            step=1,
            get=placement.offset,
            set=placement.set_offset,
        ),
        "texloom_projection": bpy.props.EnumProperty(
            name="Projection",
            description="How the tile lies on the object",
            items=_PROJECTIONS,
            get=_projection,
            set=_set_projection,
        ),
        "texloom_depth": bpy.props.FloatProperty(
            name="Bump",
            description="How deep the relief is",
            min=0,
            soft_max=3,
            default=1,
            get=surface.depth,
            set=surface.set_depth,
        ),
        "texloom_displace": bpy.props.BoolProperty(
            name="Displace",
            description="Move the surface itself by the height map, on a subdivided copy of each mesh",
            get=displacement.is_displaced,
            set=displacement.set_displaced,
        ),
        "texloom_relief_depth": bpy.props.FloatProperty(
            name="Depth",
            description="How far the displaced surface's highest places stand above its lowest",
            unit="LENGTH",
            min=0,
            soft_max=0.5,
            default=DISPLACEMENT_SCALE,
            step=0.1,
            precision=3,
            get=surface.relief_depth,
            set=surface.set_relief_depth,
        ),
        "texloom_invert": bpy.props.BoolProperty(
            name="Invert Relief",
            description="Raise what lies low, and sink the rest",
            get=surface.is_inverted,
            set=_set_inverted,
        ),
        "texloom_roughness": bpy.props.FloatProperty(
            name="Roughness",
            description="Below 1 the surface is glossier, and above it duller",
            min=0,
            soft_max=2,
            default=1,
            get=surface.roughness,
            set=surface.set_roughness,
        ),
    }
