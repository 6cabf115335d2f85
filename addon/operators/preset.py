from typing import Any

import bpy

from ..ui.presets import PRESETS, apply_preset
from ..ui.properties import panel_of
from .returns import Returned


class TEXLOOM_OT_preset(bpy.types.Operator):
    bl_idname = "texloom.preset"
    bl_label = "Preset"
    bl_description = "Start from ready-made settings; the photo, resolution and seed stay"
    bl_options = {"UNDO"}
    __annotations__ = {
        "preset": bpy.props.EnumProperty(items=[(key, one.label, "") for key, one in PRESETS.items()])
    }

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        apply_preset(panel_of(context), PRESETS[self.preset])
        return {"FINISHED"}
