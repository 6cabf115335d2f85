from typing import Any

import bpy

from ..tasks.task import Result
from ..ui.corrections import SWITCHES, is_corrected, preview_arguments, switch
from ..ui.properties import panel_of, task_of
from ..ui.results import is_made_of_photo, shown_result
from .generate import generate, press
from .job import is_idle
from .returns import Returned


def preview_corrections(context: bpy.types.Context) -> None:
    press("photo_preview", from_panel=True, **preview_arguments(panel_of(context)))


class TEXLOOM_OT_switch_correction(bpy.types.Operator):
    bl_idname = "texloom.switch_correction"
    bl_label = "Switch Correction"
    bl_options = {"UNDO", "INTERNAL"}
    __annotations__ = {"name": bpy.props.EnumProperty(items=[(name, name, "") for name in SWITCHES])}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return is_idle(cls) and is_corrected(panel_of(context))

    @classmethod
    def description(cls, context: bpy.types.Context, properties: Any) -> str:
        spec = task_of(panel_of(context)).specs().get(properties.name)
        return f"{spec.help}. A click shows the difference at once" if spec else ""

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        panel = panel_of(context)
        switch(panel, self.name)
        # Frames take too long to be made again at every click.
        if is_made_of_photo(shown_result(context), panel) and task_of(panel).result is not Result.SEQUENCE:
            return generate(context)
        preview_corrections(context)
        return {"FINISHED"}
