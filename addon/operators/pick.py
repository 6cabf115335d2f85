from typing import Any

import bpy

from ..ui.properties import panel_of, task_of, write_settings
from ..ui.status import variations
from .generate import generate
from .job import is_idle
from .returns import Returned


class TEXLOOM_OT_pick(bpy.types.Operator):
    bl_idname = "texloom.pick"
    bl_label = "Make This Variation"
    bl_description = "Take its settings, and generate"
    bl_options = {"INTERNAL"}
    __annotations__ = {"index": bpy.props.IntProperty(min=0)}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return is_idle(cls)

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        panel = panel_of(context)
        offered = variations.offered(panel)
        if self.index >= len(offered):
            return {"CANCELLED"}
        task, settings = task_of(panel), offered[self.index]["settings"]
        write_settings(panel, task, {name: settings[name] for name in task.preview.varies})
        return generate(context)
