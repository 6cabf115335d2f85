"""Opening photos, clips and sounds, from the browser or as a sample."""

from pathlib import Path
from typing import Any

import bpy

from ..errors import EXPECTED, sentence
from ..files.photo_sets import without_maps
from ..ui.editors import redraw_panels
from ..ui.opening import chosen_paths, file_properties, most_photos, opened, pick_files
from ..ui.photos import SAMPLES
from ..ui.properties import Panel, panel_of, task_of
from .returns import Returned


def _flag() -> Any:
    return bpy.props.BoolProperty(default=True, options={"HIDDEN", "SKIP_SAVE"})


def browser_properties() -> dict[str, Any]:
    """For an operator that lets the artist choose among pictures."""
    return {
        **file_properties(),
        "filter_folder": _flag(),
        "filter_image": _flag(),
        "display_type": bpy.props.EnumProperty(
            items=[("DEFAULT", "", "", 0), ("THUMBNAIL", "", "", 3)], default="THUMBNAIL", options={"HIDDEN"}
        ),
    }


class TEXLOOM_OT_open_photos(bpy.types.Operator):
    bl_idname = "texloom.open_photos"
    bl_label = "Open"
    bl_description = (
        "Open a photo, a folder of maps, or several photos to mix. Files can also be dropped here"
    )
    bl_options = {"UNDO"}
    __annotations__ = {
        **browser_properties(),
        "sample": bpy.props.StringProperty(options={"HIDDEN", "SKIP_SAVE"}),
        "into": bpy.props.StringProperty(options={"HIDDEN", "SKIP_SAVE"}),  # an input other than the first
        "filter_movie": _flag(),
        "filter_sound": _flag(),
    }

    @classmethod
    def description(cls, context: bpy.types.Context, properties: Any) -> str:
        if properties.sample:
            return f"Try Texloom on the sample {Path(properties.sample).stem}"
        return "Open a file" if properties.into else cls.bl_description

    def invoke(self: Any, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        if self.sample:
            return self.execute(context)
        task = task_of(panel_of(context))
        self.filter_sound = task.reads("sound")
        self.filter_image = not self.filter_sound
        self.filter_movie = self.filter_sound or task.reads("clip")
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def _open(self: Any, panel: Panel) -> None:
        most = 1 if self.into else most_photos(panel)
        paths = [SAMPLES / self.sample] if self.sample else chosen_paths(self, most)
        if self.into:
            setattr(panel, self.into, opened(without_maps(paths)[0]))
        else:
            pick_files(panel, paths, is_dropped=False)

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        try:
            self._open(panel_of(context))
        except (*EXPECTED, RuntimeError) as error:
            self.report({"ERROR"}, sentence(error).strip())
            return {"CANCELLED"}
        redraw_panels()
        return {"FINISHED"}
