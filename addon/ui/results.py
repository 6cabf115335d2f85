"""Which result the panel is about."""

from collections.abc import Iterable
from typing import Any

import bpy

from ..delivery.results import SET, is_repair, results_in, set_of, task_behind
from ..files.recipe import PREVIEW_MARK, RECIPE_PROPERTY
from ..nodes.materials import active_material
from ..tasks.task import Result
from .properties import Panel, panel_of, task_of


def _newest(blocks: Iterable[Any]) -> Any:
    results = [block for block in blocks if block.get(RECIPE_PROPERTY) and not block.get(PREVIEW_MARK)]
    newest = max(results, key=lambda block: (block.get(SET, 0), -len(block.name)), default=None)
    return newest and set_of(newest)[0]


def shown_result(context: bpy.types.Context) -> Any:
    """The image or sound that the panel is about: this editor's, the material's, or else the newest."""
    panel = panel_of(context)
    if task_of(panel).result is Result.SOUND:
        return _newest(bpy.data.sounds)
    in_editor = _newest(filter(None, [getattr(context.space_data, "image", None)]))
    on_material = None if panel.material == "NONE" else _newest(results_in(active_material()))
    return in_editor or on_material or _newest(bpy.data.images)


def can_be_upscaled(result: Any) -> bool:
    task = task_behind(result) if result else None
    return task is not None and "upscale" in task.specs()


def is_just_repaired(panel: Panel) -> bool:
    """The photo is Repair's last try, and nothing new is marked on it."""
    photo = panel.exemplar
    return task_of(panel).repairs_photo and not panel.mask and is_repair(photo) and not photo.is_dirty
