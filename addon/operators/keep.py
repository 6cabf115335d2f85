import bpy

from ..delivery.results import is_try, keep, materials_with, set_of
from ..ui.results import shown_result
from .returns import Returned


class TEXLOOM_OT_keep(bpy.types.Operator):
    bl_idname = "texloom.keep"
    bl_label = "Keep"
    bl_description = "Keep this result in the file, so that the next try does not replace it"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("It is kept")
        return is_try(shown_result(context))

    def execute(self, context: bpy.types.Context) -> Returned:
        result = shown_result(context)
        keep([*set_of(result), *materials_with(result)])
        return {"FINISHED"}
