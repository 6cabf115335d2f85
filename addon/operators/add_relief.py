import bpy

from ..ui.properties import panel_of, task_of, write_settings
from ..ui.recipes import load_result
from ..ui.results import shown_result
from .generate import generate
from .job import is_idle
from .returns import Returned


class TEXLOOM_OT_add_relief(bpy.types.Operator):
    bl_idname = "texloom.add_relief"
    bl_label = "Add Relief"
    bl_description = "Make this result again, with relief and roughness guessed from its colours"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return is_idle(cls) and shown_result(context) is not None

    def execute(self, context: bpy.types.Context) -> Returned:
        panel, image = panel_of(context), shown_result(context)
        if gone := load_result(panel, image):
            self.report({"ERROR"}, gone)
            return {"CANCELLED"}
        write_settings(panel, task_of(panel), {"derive": True})
        return generate(context)
