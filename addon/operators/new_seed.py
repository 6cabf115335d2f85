import random

import bpy

from ..ui.properties import panel_of
from .returns import Returned


class TEXLOOM_OT_new_seed(bpy.types.Operator):
    bl_idname = "texloom.new_seed"
    bl_label = "New Seed"
    bl_description = "Pick another seed at random"
    bl_options = {"UNDO"}

    def execute(self, context: bpy.types.Context) -> Returned:
        settings = panel_of(context)
        settings.seed = (settings.seed + random.randrange(1, 100_000)) % 100_000
        return {"FINISHED"}
