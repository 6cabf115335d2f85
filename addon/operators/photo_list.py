from typing import Any

import bpy

from ..ui.properties import panel_of
from .returns import Returned


class TEXLOOM_OT_photo_list(bpy.types.Operator):
    bl_idname = "texloom.photo_list"
    bl_label = "Add or Remove a Photo"
    bl_description = "Change the list of photos to mix"
    bl_options = {"UNDO", "INTERNAL"}
    __annotations__ = {"remove": bpy.props.IntProperty(default=-1, options={"SKIP_SAVE"})}

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        panel = panel_of(context)
        if self.remove >= 0:
            panel.exemplars.remove(self.remove)
        elif panel.exemplars:
            panel.exemplars.add()
        else:
            panel.exemplars.add().image = panel.exemplar
            panel.exemplars.add()
        return {"FINISHED"}
