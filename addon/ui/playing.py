"""Redrawing the panel while a preview's frames play in it."""

import bpy

from .editors import redraw_panels
from .properties import panel_of, task_of
from .status import variations


def _next_frame() -> float | None:
    """For as long as the panel's settings are those of the preview."""
    panel = panel_of(bpy.context)
    redraw_panels()
    preview = task_of(panel).preview
    if preview and preview.plays and variations.offered(panel):
        return 1 / min(bpy.context.scene.render.fps, 30)
    return None


def start_playing() -> None:
    if not bpy.app.background and not bpy.app.timers.is_registered(_next_frame):
        bpy.app.timers.register(_next_frame)


def stop_playing() -> None:
    if bpy.app.timers.is_registered(_next_frame):
        bpy.app.timers.unregister(_next_frame)
