from typing import Any

import bpy

from ...core.settings.canvas import LARGEST_SIDE
from ..ui.properties import panel_of
from ..ui.recipes import load_result
from ..ui.results import can_be_resized, shown_result
from .generate import generate
from .job import is_idle
from .returns import Returned


class TEXLOOM_OT_set_resolution(bpy.types.Operator):
    bl_idname = "texloom.set_resolution"
    bl_label = "Set Resolution"
    bl_description = (
        "Generate with this many pixels on the longer side. "
        "They hold more of a large photo's detail, and beyond that, more surface before the tile repeats"
    )
    bl_options = {"INTERNAL"}
    __annotations__ = {"side": bpy.props.IntProperty(default=1024, min=1, max=LARGEST_SIDE)}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return is_idle(cls) and can_be_resized(shown_result(context))

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        panel = panel_of(context)
        if gone := load_result(panel, shown_result(context)):
            self.report({"ERROR"}, gone)
            return {"CANCELLED"}
        zoom = self.side / max(panel.width, panel.height)
        panel.width, panel.height = (max(1, round(zoom * side)) for side in (panel.width, panel.height))
        panel.upscale = 1
        return generate(context)
