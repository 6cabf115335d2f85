from typing import Any

import bpy

from ..ui.properties import panel_of
from .returns import Returned


class TEXLOOM_OT_remove_photo(bpy.types.Operator):
    bl_idname = "texloom.remove_photo"
    bl_label = "Remove"
    bl_description = "Take this photo out of the mix"
    bl_options = {"UNDO", "INTERNAL"}
    __annotations__ = {"index": bpy.props.IntProperty(min=0)}

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        panel_of(context).exemplars.remove(self.index)
        return {"FINISHED"}


class TEXLOOM_OT_add_photo(bpy.types.Operator):
    bl_idname = "texloom.add_photo"
    bl_label = "Add from This File"
    bl_description = "Add an image that is already open to the mix"
    bl_options = {"UNDO", "INTERNAL"}
    __annotations__ = {"image": bpy.props.StringProperty()}

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        panel_of(context).exemplars.add().image = bpy.data.images.get(self.image)
        return {"FINISHED"}
