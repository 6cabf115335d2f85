from typing import Any

import bpy

from .. import background


class TEXLOOM_OT_cancel(bpy.types.Operator):
    bl_idname = "texloom.cancel"
    bl_label = "Cancel"
    bl_description = "Stop the running job (Esc)"

    @classmethod
    def poll(cls, context: Any) -> bool:
        if not background.running:
            cls.poll_message_set("No Texloom job is running")
        return background.running is not None

    def execute(self, context: Any) -> set[Any]:
        background.cancel()
        return {"FINISHED"}
