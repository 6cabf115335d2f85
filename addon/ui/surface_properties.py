"""The properties of a material that Texloom wired."""

from typing import Any

import bpy

from ..nodes import surface


def surface_properties() -> dict[str, Any]:
    """For `Material`. They store nothing: they read and change its nodes."""
    return {
        "texloom_depth": bpy.props.FloatProperty(
            name="Depth",
            description="How deep the relief is",
            min=0,
            soft_max=3,
            default=1,
            get=surface.depth,
            set=surface.set_depth,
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
