import bpy

from ..nodes.displacement import refit
from ..nodes.placement import begin_fitting
from .material_operator import MaterialOperator


class TEXLOOM_OT_refit(MaterialOperator, bpy.types.Operator):
    bl_idname = "texloom.refit"
    bl_label = "Refit to Objects"
    bl_description = (
        "Restore the size and proportions on all of this material's objects, after they were changed"
    )

    def change(self, material: bpy.types.Material) -> None:
        begin_fitting(material)
        refit(material)
