from typing import Any

import bpy

from ...core.errors import InputError
from ...core.release import RELEASE
from ..files.recipe import RECIPE_PROPERTY, Recipe
from ..tasks import TASKS
from ..ui.properties import panel_of
from ..ui.recipes import load_result
from ..ui.results import can_be_upscaled, shown_result
from .generate import generate
from .job import is_idle
from .returns import Returned


def _arguments(result: Any, factor: int) -> dict[str, Any]:
    """Return what the job must be told beside the panel's settings, to make this result again but larger."""
    recipe = Recipe.from_json(result[RECIPE_PROPERTY])
    if recipe.release != RELEASE:
        raise InputError(
            "Another release of Texloom made this result, and its seed now gives another arrangement: "
            "load its settings, generate, and upscale that."
        )
    arguments = {"upscale": factor}
    TASKS[recipe.task].settings.among(recipe.settings | arguments)  # It refuses a size beyond the limit.
    # The active object and the drawn strokes may have changed since.
    given = {"mesh": recipe.inputs.get("mesh"), "strokes": recipe.settings.get("strokes")}
    return arguments | {name: value for name, value in given.items() if value}


class TEXLOOM_OT_upscale(bpy.types.Operator):
    bl_idname = "texloom.upscale"
    bl_label = "Upscale"
    bl_description = (
        "Make this very result and all its maps again, with more pixels and the photo's own detail"
    )
    __annotations__ = {
        "factor": bpy.props.EnumProperty(
            name="Factor", items=[(times, f"{times}×", f"{times} times its first size") for times in "248"]
        )
    }

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return is_idle(cls) and can_be_upscaled(shown_result(context))

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        result = shown_result(context)
        try:
            arguments = _arguments(result, int(self.factor))
            if gone := load_result(panel_of(context), result):
                raise InputError(gone)
        except InputError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        # The factor belongs to this result, and must not slow down the next try.
        panel_of(context).upscale = 1
        return generate(context, **arguments)
