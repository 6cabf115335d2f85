import bpy

from ..ui.properties import panel_of
from .returns import Returned


class TEXLOOM_OT_clear_corners(bpy.types.Operator):
    bl_idname = "texloom.clear_corners"
    bl_label = "Clear Corners"
    bl_description = "Use the whole photo again"
    bl_options = {"UNDO"}

    def execute(self, context: bpy.types.Context) -> Returned:
        panel_of(context).corners = ""
        return {"FINISHED"}
