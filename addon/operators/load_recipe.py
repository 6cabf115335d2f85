from typing import Any

import bpy

from ...core.errors import InputError
from ...core.settings.spec import implied_settings
from ..files.recipe import RECIPE_PROPERTY, Recipe
from ..tasks import TASKS
from ..tasks.task import Result
from ..ui.editors import shown_result
from ..ui.properties import Panel, panel_of, text_argument, write_settings
from .returns import Returned


def _load(recipe: Recipe, panel: Panel) -> list[str]:
    """Returns the names of the images that are gone. Settings newer than the recipe take their defaults."""
    task = TASKS.get(recipe.task)
    if task is None:
        raise InputError(f"The recipe is for {recipe.task!r}, which this Texloom lacks: update Texloom.")
    wanted = {key: str(name) for key, name in recipe.inputs.items() if "." not in key}
    for item in task.inputs:
        if item.many:
            panel.exemplars.clear()
            for key in filter(lambda key: key.startswith("exemplars"), wanted):
                panel.exemplars.add().image = bpy.data.images.get(wanted[key])
        else:
            setattr(panel, item.name, bpy.data.images.get(wanted.get(item.name, "")))
    defaults = {name: spec.default for name, spec in task.specs().items()}
    write_settings(panel, task, defaults | implied_settings(task.specs(), recipe.settings) | recipe.settings)
    if task.result is not Result.PREVIEW:
        panel.task = task.name.upper()
    return [name for name in wanted.values() if name not in bpy.data.images]


class TEXLOOM_OT_load_recipe(bpy.types.Operator):
    bl_idname = "texloom.load_recipe"
    bl_label = "Load Settings from Image"
    bl_description = "Fill the panel with the settings that made this image, to remake it at another size"
    bl_options = {"UNDO"}

    __annotations__ = {"image": text_argument("Image", "Name of an image that Texloom made")}

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        image = bpy.data.images.get(self.image) if self.image else shown_result(context)
        try:
            if image is None or image.get(RECIPE_PROPERTY) is None:
                raise InputError("Pick an image that Texloom made.")
            gone = _load(Recipe.from_json(image[RECIPE_PROPERTY]), panel_of(context))
        except InputError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        if gone:
            self.report({"WARNING"}, f"No longer in this file: {', '.join(gone)}.")
        return {"FINISHED"}
