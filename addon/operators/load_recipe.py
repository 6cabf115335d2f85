from typing import Any

import bpy

from ...core.errors import InputError
from ...core.settings import with_implied
from ..properties import text_argument, write_settings
from ..tasks import TASKS
from ..tasks.recipe import PROPERTY, Recipe


def shown_result(context: Any) -> Any:
    """The Texloom image in this Image Editor, or in the active node of the active material."""
    image = getattr(context.space_data, "image", None)
    if image is None:
        material = getattr(context.object, "active_material", None)
        tree = material and material.node_tree
        image = getattr(tree and tree.nodes.active, "image", None)
    return image if image and PROPERTY in image else None


def _load(recipe: Recipe, panel: Any) -> list[str]:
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
    write_settings(panel, task, defaults | with_implied(task.specs(), recipe.settings))
    if task.scene.specs():
        panel.task = task.name.upper()
    return [name for name in wanted.values() if name not in bpy.data.images]


class TEXLOOM_OT_load_recipe(bpy.types.Operator):
    bl_idname = "texloom.load_recipe"
    bl_label = "Load Settings from Image"
    bl_description = "Fill the panel with the settings that made this image, to remake it at another size"
    bl_options = {"UNDO"}

    __annotations__ = {"image": text_argument("Image", "Name of an image that Texloom made")}

    def execute(self: Any, context: Any) -> set[Any]:
        image: Any = bpy.data.images.get(self.image) if self.image else shown_result(context)
        try:
            if image is None or PROPERTY not in image:
                raise InputError("Pick an image that Texloom made.")
            gone = _load(Recipe.from_json(image[PROPERTY]), context.scene.texloom)
        except InputError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        if gone:
            self.report({"WARNING"}, f"No longer in this file: {', '.join(gone)}.")
        return {"FINISHED"}
