"""Files that are dropped on the panel start their job."""

from typing import Any

import bpy

from ..errors import EXPECTED, sentence
from ..files.formats import IMAGE_ENDINGS
from ..ui import background
from ..ui.editors import redraw_panels
from ..ui.opening import chosen_paths, file_properties, most_photos, pick_files
from ..ui.properties import panel_of, task_of
from ..ui.readiness import lacks_first_input, next_step
from .generate import generate
from .returns import Returned

# Formats that Blender may lack are taken too, so that a message can say so.
_OTHER_ENDINGS = (".heic", ".avif", ".gif", ".mp4", ".mov", ".mkv", ".webm", ".wav", ".flac", ".mp3", ".ogg")


class TEXLOOM_OT_drop_photos(bpy.types.Operator):
    bl_idname = "texloom.drop_photos"
    bl_label = "Generate with Texloom"  # The 3D Viewport offers it in a menu, beside a use of its own.
    bl_description = "Open the files, and generate"
    bl_options = {"UNDO", "INTERNAL"}
    __annotations__ = file_properties()

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        panel = panel_of(context)
        try:
            pick_files(panel, chosen_paths(self, most_photos(panel)), is_dropped=True)
        except (*EXPECTED, RuntimeError) as error:
            self.report({"ERROR"}, sentence(error).strip())
            return {"CANCELLED"}
        redraw_panels()
        if lacks_first_input(context) or next_step(context):
            return {"FINISHED"}
        if background.running:
            self.report({"WARNING"}, "A job is still running. Press Generate when it has ended.")
        elif not task_of(panel).repairs_photo:  # Its holes must be painted first.
            generate(context)
        return {"FINISHED"}


class TEXLOOM_FH_photos(bpy.types.FileHandler):
    bl_label = "Texloom"
    bl_import_operator = TEXLOOM_OT_drop_photos.bl_idname
    bl_file_extensions = ";".join((*IMAGE_ENDINGS, *_OTHER_ENDINGS))

    @classmethod
    def poll_drop(cls, context: bpy.types.Context) -> bool:
        region = context.region
        return region is not None and region.type == "UI" and str(region.active_panel_category) == "Texloom"
