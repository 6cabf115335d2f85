from pathlib import Path
from typing import Any

import bpy
from bpy_extras.io_utils import ExportHelper

from ...core.errors import InputError
from ..delivery.results import set_of
from ..errors import EXPECTED, sentence
from ..files.staging import write_whole
from ..files.texton import TEXTON_ENDING, TEXTON_PROPERTY
from ..ui.properties import panel_of, text_argument
from ..ui.results import shown_result
from .returns import Returned


def _texton_at_hand(context: bpy.types.Context) -> bpy.types.Image | None:
    """The one that is shown, the one picked as the photo, or the file's only one."""
    textons = [image for image in bpy.data.images if image.get(TEXTON_PROPERTY)]
    shown = shown_result(context)
    nearest = *(set_of(shown) if shown else ()), panel_of(context).exemplar
    return next((image for image in nearest if image in textons), textons[0] if len(textons) == 1 else None)


class TEXLOOM_OT_save_texton(bpy.types.Operator, ExportHelper):
    bl_idname = "texloom.save_texton"
    bl_label = "Save Texton"
    bl_description = "Write a texton to a file, to use it elsewhere without its photo"
    filename_ext = TEXTON_ENDING
    __annotations__ = {"image": text_argument("Texton", "Name of the texton's image")}
    _confirmed = False

    def invoke(self: Any, context: bpy.types.Context, event: bpy.types.Event) -> set[Any]:
        image = _texton_at_hand(context)
        if image is None and not self.image:
            self.report({"ERROR"}, "Generate a Noise Node first, or pick a texton as the photo.")
            return {"CANCELLED"}
        self.image = self.image or image.name
        self._confirmed = True  # the file browser warns before overwriting
        return ExportHelper.invoke(self, context, event)

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        image = bpy.data.images.get(self.image) if self.image else _texton_at_hand(context)
        path = Path(bpy.path.abspath(self.filepath))
        try:
            if image is None or not image.get(TEXTON_PROPERTY):
                raise InputError("Name an image that holds a texton.")
            if path.exists() and self.check_existing and not self._confirmed:
                raise InputError(f"{path} already exists: choose another name, or pass check_existing=False.")
            write_whole(path, image[TEXTON_PROPERTY].encode())
        except EXPECTED as error:
            self.report({"ERROR"}, sentence(error))
            return {"CANCELLED"}
        return {"FINISHED"}
