from typing import Any

import bpy

from ..ui import history
from ..ui.properties import panel_of
from ..ui.recipes import load_recipe
from .generate import generate
from .job import is_idle
from .returns import Returned


class TEXLOOM_OT_go_back(bpy.types.Operator):
    bl_idname = "texloom.go_back"
    bl_label = "Go Back to This Try"
    bl_description = "Take its photo and settings, and generate"
    bl_options = {"INTERNAL"}
    __annotations__ = {"index": bpy.props.IntProperty(min=0)}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return is_idle(cls)

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        if self.index >= len(history.entries):
            return {"CANCELLED"}
        entry = history.entries[self.index]
        if gone := load_recipe(panel_of(context), entry.recipe, entry.sources):
            self.report({"ERROR"}, gone)
            return {"CANCELLED"}
        return generate(context)
