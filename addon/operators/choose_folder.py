from typing import Any

import bpy

from ..delivery.images import lacks_home
from ..ui.properties import panel_of
from .generate import generate
from .job import is_idle
from .returns import Returned


class TEXLOOM_OT_choose_folder(bpy.types.Operator):
    bl_idname = "texloom.choose_folder"
    bl_label = "Generate Here"
    bl_description = "Choose a folder for the frames, and generate. A saved .blend keeps them beside itself"
    bl_options = {"INTERNAL"}
    __annotations__ = {
        "directory": bpy.props.StringProperty(subtype="DIR_PATH", options={"HIDDEN", "SKIP_SAVE"}),
        "filter_folder": bpy.props.BoolProperty(default=True, options={"HIDDEN"}),
    }

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return is_idle(cls)

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        if not self.directory or lacks_home(self.directory):
            self.report({"ERROR"}, "Frames live on disk: choose a folder for them, or save the .blend.")
            return {"CANCELLED"}
        panel_of(context).folder = self.directory
        return generate(context)
