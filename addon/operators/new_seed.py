import random
from typing import Any

import bpy


class TEXLOOM_OT_new_seed(bpy.types.Operator):
    bl_idname = "texloom.new_seed"
    bl_label = "New Seed"
    bl_description = "Pick another seed at random"
    bl_options = {"UNDO"}

    def execute(self, context: Any) -> set[Any]:
        settings = context.scene.texloom
        settings.seed = (settings.seed + random.randrange(1, 100_000)) % 100_000
        return {"FINISHED"}
