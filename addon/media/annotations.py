"""What the Annotate tool drew in the Image Editor."""

import json
from typing import Any

import bpy


def _drawings() -> list[Any]:
    """Those of the editor in use come first, then those of this workspace, then any."""
    screens: list[Any] = [bpy.context.screen, *bpy.data.screens]
    spaces = [
        bpy.context.space_data,
        *(area.spaces.active for screen in screens if screen for area in screen.areas),
    ]
    editors = [space for space in spaces if space and space.type == "IMAGE_EDITOR"]
    name = "annotation" if bpy.app.version >= (5, 0, 0) else "grease_pencil"
    return [getattr(editor, name) for editor in editors if getattr(editor, name)]


def drawn_strokes() -> str:
    """The visible strokes as JSON, or "" if there are none. The editor's units are already (u, v)."""
    for drawing in _drawings():
        frames = [
            layer.active_frame for layer in drawing.layers if not layer.annotation_hide and layer.active_frame
        ]
        lines = [
            [[round(value, 4) for value in point.co[:2]] for point in stroke.points]
            for frame in frames
            for stroke in frame.strokes
        ]
        if lines:
            return json.dumps(lines, separators=(",", ":"))
    return ""
