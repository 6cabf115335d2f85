from typing import Any

import bpy

from ..ui.changes import acting_changes, usual_values
from ..ui.properties import Panel, panel_of, reset, task_of, write_settings
from .returns import Returned


def _changed_names(panel: Panel, chosen: str) -> set[str]:
    return {name for one in acting_changes(panel) if chosen in ("", one.name) for name in one.names}


class TEXLOOM_OT_reset(bpy.types.Operator):
    bl_idname = "texloom.reset"
    bl_label = "Reset"
    bl_description = "Return to the default. An image that you painted stays in the file"
    bl_options = {"UNDO", "INTERNAL"}
    __annotations__ = {"name": bpy.props.StringProperty(options={"SKIP_SAVE"})}  # Empty stands for all.

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        panel = panel_of(context)
        done: set[str] = set()
        # Resetting one setting can bring another back into play, as the method does a layout.
        while names := _changed_names(panel, self.name) - done:
            for name in names:
                reset(panel, name)
            usual = {name: value for name, value in usual_values(panel).items() if name in names}
            write_settings(panel, task_of(panel), usual)
            done |= names
        return {"FINISHED"}
