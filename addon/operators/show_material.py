import bpy

from ..ui.editors import show_materials
from .returns import Returned


class TEXLOOM_OT_show_material(bpy.types.Operator):
    bl_idname = "texloom.show_material"
    bl_label = "Show in Material Preview"
    bl_description = "Solid view shows only the plain image: switch the 3D Viewport to Material Preview"
    bl_options = {"INTERNAL"}

    def execute(self, context: bpy.types.Context) -> Returned:
        show_materials()
        return {"FINISHED"}
