from typing import Any

import bpy

from ...core.errors import InputError
from ...core.release import RELEASE
from ..files.recipe import RECIPE_PROPERTY, Recipe
from ..ui.properties import panel_of, text_argument
from ..ui.recipes import load_result
from ..ui.results import shown_result
from .returns import Returned


class TEXLOOM_OT_load_recipe(bpy.types.Operator):
    bl_idname = "texloom.load_recipe"
    bl_label = "Load Settings from Result"
    bl_description = "Fill the panel with the settings that made this image, to make it again"
    bl_options = {"UNDO"}

    __annotations__ = {"image": text_argument("Image", "Name of an image that Texloom made")}

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        image = bpy.data.images.get(self.image) if self.image else shown_result(context)
        try:
            if image is None or image.get(RECIPE_PROPERTY) is None:
                raise InputError("Pick an image that Texloom made.")
            gone = load_result(panel_of(context), image)
        except InputError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        release = Recipe.from_json(image[RECIPE_PROPERTY]).release
        if release != RELEASE:
            self.report(
                {"INFO"}, f"Texloom {release} made this image, so its seed may now give other pixels."
            )
        if gone:
            self.report({"WARNING"}, gone)
        return {"FINISHED"}
