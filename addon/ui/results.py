"""Which result the panel is about."""

from collections.abc import Iterable
from typing import Any

import bpy

from ..delivery.results import SET, is_repair, results_in, set_of, task_behind
from ..files.recipe import PREVIEW_MARK, RECIPE_PROPERTY, Recipe
from ..nodes.materials import active_material
from ..tasks.task import Result
from .modes import mode_of
from .properties import Panel, panel_of, task_of


def _results(blocks: Iterable[Any]) -> list[Any]:
    return [block for block in blocks if block.get(RECIPE_PROPERTY) and not block.get(PREVIEW_MARK)]


def _newest(blocks: Iterable[Any]) -> Any:
    newest = max(_results(blocks), key=lambda block: (block.get(SET, 0), -len(block.name)), default=None)
    return newest and set_of(newest)[0]


def _is_of_mode(result: Any, panel: Panel) -> bool:
    task = task_behind(result)
    return task is not None and mode_of(task) == mode_of(task_of(panel))


def shown_result(context: bpy.types.Context) -> Any:
    """The image or sound that the panel is about: this editor's, the material's, or else the newest."""
    panel = panel_of(context)
    if task_of(panel).result is Result.SOUND:
        return _newest(bpy.data.sounds)
    in_editor = _newest(filter(None, [getattr(context.space_data, "image", None)]))
    on_material = [] if panel.material == "NONE" else _results(results_in(active_material()))
    # A material that flows has a flow map beside its own images.
    of_mode = [one for one in on_material if _is_of_mode(one, panel)]
    return in_editor or _newest(of_mode or on_material) or _newest(bpy.data.images)


def result_of_mode(context: bpy.types.Context) -> Any:
    """Return the shown result, unless it belongs under another of the four choices."""
    result = shown_result(context)
    return result if result and _is_of_mode(result, panel_of(context)) else None


def can_be_resized(result: Any) -> bool:
    """Return whether it is a still that can be made again at another resolution."""
    task = task_behind(result) if result else None
    return task is not None and task.result is Result.STILL and "width" in task.specs()


def can_be_upscaled(result: Any) -> bool:
    task = task_behind(result) if result else None
    return task is not None and "upscale" in task.specs()


def is_just_repaired(panel: Panel) -> bool:
    """The photo is Repair's last try, and nothing new is marked on it."""
    photo = panel.exemplar
    return task_of(panel).repairs_photo and not panel.mask and is_repair(photo) and not photo.is_dirty


def is_made_of_photo(result: Any, panel: Panel) -> bool:
    """Return whether a result is of the panel's job and photo."""
    if not result or task_behind(result) is not task_of(panel):
        return False
    return Recipe.from_json(result[RECIPE_PROPERTY]).inputs.get("exemplar") == panel.exemplar.name
