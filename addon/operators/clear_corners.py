from typing import Any

import bpy


class TEXLOOM_OT_clear_corners(bpy.types.Operator):
    bl_idname = "texloom.clear_corners"
    bl_label = "Clear Corners"
    bl_description = "Use the whole photo again"
    bl_options = {"UNDO"}

    def execute(self, context: Any) -> set[Any]:
        context.scene.texloom.corners = ""
        return {"FINISHED"}
