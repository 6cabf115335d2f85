"""What a flow must know of the scene: the size of the surface that it will lie on, and the frame rate."""

from collections.abc import Collection
from typing import Any

import bpy

from ...core.settings.animation import CurrentSettings
from ..nodes import placement
from ..nodes.uv_lengths import uv_lengths
from ..tasks.flows import OBSTACLES
from ..tasks.task import Arguments, Task

_SIZE, _SURFACE = ("width", "height"), ("surface_width", "surface_height")


def _surface(task: Task, arguments: Arguments) -> tuple[float, float]:
    """A flow map, or frames with obstacles, span the UV map. Other frames are a tile with square pixels."""
    target = bpy.context.view_layer.objects.active
    if not target or target.type != "MESH":
        return 0, 0
    bpy.context.view_layer.update()
    material = target.active_material
    known = uv_lengths(target, material)
    if known and (task.changes_material or arguments.get(OBSTACLES.name)):
        return known.lengths
    if placement.has_mapping(material) and arguments.get("material") != "new":
        return placement.size_on(target, material), 0
    return known.lengths[0] if known else 1, 0


def measured(
    task: Task, arguments: Arguments, passed: Collection[str], is_from_panel: bool
) -> dict[str, Any]:
    """Return those of a flow's settings that the caller has left to the scene."""
    found: dict[str, Any] = {}
    is_real, render = arguments.get("real_speed"), bpy.context.scene.render
    if is_real and "fps" not in passed:
        found["fps"] = max(1, round(render.fps / render.fps_base))
    is_for_surface = (
        is_from_panel or arguments.get("around_selected") or arguments.get("material", "none") != "none"
    )
    if (is_real or is_for_surface) and not any(name in passed for name in _SURFACE):
        found |= zip(_SURFACE, _surface(task, arguments), strict=True)
    if is_from_panel and not any(name in passed for name in _SIZE):
        height, width = CurrentSettings.among({**arguments, **found}).true_shape
        found |= {"width": width, "height": height}
    return found
