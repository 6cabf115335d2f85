"""Hue, saturation and brightness: of a whole surface, of its cells, or of the joints between them."""

import bpy

from ..builder import GroupBuilder, Inputs, Operand
from .layers import layer_group

_CONTROLS: Inputs = {"Hue": ("Factor", 0.5), "Saturation": ("Gain", 1), "Brightness": ("Gain", 1)}
_CELLS: Inputs = {"Cells": ("Color", None)}
# At a Variation of 1, cells differ by this many turns of hue, and by this factor of brightness.
_HUE_RANGE, _BRIGHTNESS_RANGE = 0.05, 5


def _changed(build: GroupBuilder, share: Operand, hue: Operand, brightness: Operand) -> bpy.types.NodeTree:
    given = build.inputs
    arguments = {0: hue, 1: given["Saturation"], 2: brightness, 3: share, 4: given["Color"]}
    color = build.node("ShaderNodeHueSaturation", arguments).outputs[0]
    return build.finish(Color=color)


def _cell_map(build: GroupBuilder) -> list[bpy.types.NodeSocket]:
    """Blending several lookups can push its values beyond 0 and 1."""
    return build.parts(build.vector("MINIMUM", build.inputs["Cells"], 1))


def color_group(label: str) -> bpy.types.NodeTree:
    build = layer_group(label, ("Color",), _CONTROLS)
    return _changed(build, 1, build.inputs["Hue"], build.inputs["Brightness"])


def cell_color_group(label: str) -> bpy.types.NodeTree:
    build = layer_group(label, ("Color",), _CELLS | _CONTROLS | {"Variation": ("Factor", 0)})
    given, (is_cell, *randoms) = build.inputs, _cell_map(build)
    tone, tint = (
        build.math("MULTIPLY", build.math("SUBTRACT", one, 0.5), given["Variation"]) for one in randoms
    )
    brightness = build.math("MULTIPLY", given["Brightness"], build.math("POWER", _BRIGHTNESS_RANGE, tone))
    return _changed(build, is_cell, build.math("MULTIPLY_ADD", tint, _HUE_RANGE, given["Hue"]), brightness)


def joint_color_group(label: str) -> bpy.types.NodeTree:
    build = layer_group(label, ("Color",), _CELLS | _CONTROLS)
    is_joint = build.math("SUBTRACT", 1, _cell_map(build)[0])
    return _changed(build, is_joint, build.inputs["Hue"], build.inputs["Brightness"])
