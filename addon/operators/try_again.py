from typing import Any, cast

import bpy

from ..ui.properties import panel_of
from ..ui.recipes import load_result
from ..ui.results import is_just_repaired
from .generate import generate
from .job import is_idle
from .returns import Returned


class TEXLOOM_OT_try_again(bpy.types.Operator):
    bl_idname = "texloom.try_again"
    bl_label = "Try Another"
    bl_description = (
        "Generate with a new seed. It replaces the last try, unless you kept that or use it elsewhere"
    )

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return is_idle(cls)

    def execute(self, context: bpy.types.Context) -> Returned:
        panel = panel_of(context)
        if is_just_repaired(panel):
            load_result(panel, panel.exemplar)
        cast(Any, bpy.ops).texloom.new_seed()
        return generate(context)
