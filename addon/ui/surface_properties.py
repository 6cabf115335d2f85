"""The properties of a material that Texloom wired."""

from typing import Any

import bpy

from ..nodes import displacement, surface
from ..nodes.uv_lengths import uv_length
from ..nodes.wiring import DISPLACEMENT_SCALE


def _tile_size(target: bpy.types.Object) -> float:
    return uv_length(target) / (abs(surface.repeats(target.active_material)) or 1)


def _set_tile_size(target: bpy.types.Object, size: float) -> None:
    if length := uv_length(target):
        surface.set_repeats(target.active_material, length / size)


def tile_size_property() -> Any:
    """For `Object`."""
    return bpy.props.FloatProperty(
        name="Size",
        description="How wide one tile is on this object",
        unit="LENGTH",
        min=0.0001,
        soft_min=0.01,
        default=1,
        step=2,
        get=_tile_size,
        set=_set_tile_size,
    )


def surface_properties() -> dict[str, Any]:
    """For `Material`. They store nothing: they read and change its nodes."""
    return {
        "texloom_repeats": bpy.props.FloatProperty(
            name="Repeats",
            description="How many times the texture fits across the UV map",
            min=0.001,
            soft_min=0.1,
            soft_max=50,
            default=1,
            step=10,
            get=surface.repeats,
            set=surface.set_repeats,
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
            name="Invert",
            description="Raise what lies low, and sink the rest",
            get=surface.is_inverted,
            set=surface.set_inverted,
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
