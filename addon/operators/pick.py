from typing import Any

import bpy

from ..tasks import TASKS
from ..ui.properties import panel_of, write_settings
from ..ui.status import status
from .returns import Returned


class TEXLOOM_OT_pick(bpy.types.Operator):
    bl_idname = "texloom.pick"
    bl_label = "Use These Settings"
    bl_description = "Take the settings that made this preview"
    bl_options = {"UNDO", "INTERNAL"}
    __annotations__ = {"index": bpy.props.IntProperty(min=0)}

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        if self.index >= len(status.choices):
            return {"CANCELLED"}
        panel, settings = panel_of(context), status.choices[self.index]["settings"]
        write_settings(panel, TASKS["mix" if "weights" in settings else "synthesize"], settings)
        status.reset()
        return {"FINISHED"}
