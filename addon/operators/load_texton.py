from pathlib import Path
from typing import Any

import bpy
from bpy_extras.io_utils import ImportHelper

from ...core import Texton
from ..delivery.base import scratch_folder
from ..errors import EXPECTED, sentence
from ..files.recipe import Recipe
from ..files.staging import staged
from ..files.texton import TEXTON_ENDING, write_texton
from ..media.products import pack_product
from ..ui.properties import panel_of
from .returns import Returned


class TEXLOOM_OT_load_texton(bpy.types.Operator, ImportHelper):  # type: ignore[misc]
    bl_idname = "texloom.load_texton"
    bl_label = "Load Texton"
    bl_description = "Open a saved texton and use it in place of a photo"
    bl_options = {"UNDO"}
    __annotations__ = {
        "filter_glob": bpy.props.StringProperty(default=f"*{TEXTON_ENDING}", options={"HIDDEN"})
    }

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        path = Path(bpy.path.abspath(self.filepath))
        try:
            with staged(scratch_folder()) as staging:
                product = write_texton(Texton.from_json(path.read_bytes()), staging)
                image = pack_product(product, staging, path.name, Recipe("texton", {}, {}).to_json())
        except EXPECTED as error:
            self.report({"ERROR"}, sentence(error))
            return {"CANCELLED"}
        panel_of(context).exemplar = image
        return {"FINISHED"}
