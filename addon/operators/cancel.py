import bpy

from ..ui import background
from .returns import Returned


class TEXLOOM_OT_cancel(bpy.types.Operator):
    bl_idname = "texloom.cancel"
    bl_label = "Cancel"
    bl_description = "Stop the running job (Esc)"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        if not background.running:
            cls.poll_message_set("No Texloom job is running")
        return background.running is not None

    def execute(self, context: bpy.types.Context) -> Returned:
        background.cancel()
        return {"FINISHED"}
