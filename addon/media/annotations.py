"""What the Annotate tool drew, in the Image Editor or in the 3D Viewport."""

import json
from typing import Any

import bpy

_PROPERTY = "annotation" if bpy.app.version >= (5, 0, 0) else "grease_pencil"


def _drawings() -> list[Any]:
    """Those of the editor in use come first, then those of this workspace, then any."""
    screens: list[Any] = [bpy.context.screen, *bpy.data.screens]
    spaces = [
        bpy.context.space_data,
        *(area.spaces.active for screen in screens if screen for area in screen.areas),
    ]
    editors = [space for space in spaces if space and space.type == "IMAGE_EDITOR"]
    return [getattr(editor, _PROPERTY) for editor in editors if getattr(editor, _PROPERTY)]


def _as_json(drawing: Any, axes: int) -> str:
    """Of the visible strokes, or "" if there are none."""
    frames = [
        layer.active_frame for layer in drawing.layers if not layer.annotation_hide and layer.active_frame
    ]
    lines = [
        [[round(value, 4) for value in point.co[:axes]] for point in stroke.points]
        for frame in frames
        for stroke in frame.strokes
    ]
    return json.dumps(lines, separators=(",", ":")) if lines else ""


def drawn_strokes() -> str:
    """The Image Editor's units are already (u, v)."""
    return next(filter(None, (_as_json(drawing, 2) for drawing in _drawings())), "")


def strokes_in_space() -> str:
    drawing = getattr(bpy.context.scene, _PROPERTY)
    return _as_json(drawing, 3) if drawing else ""
