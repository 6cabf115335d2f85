"""Dragging four corners on the photo, in the Image Editor."""

from typing import cast

import bpy
import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.settings.corners import corner_points, corners_as_text
from ..files.orientation import stored_points, upright_points
from ..media.images import header_of
from ..ui.corner_overlay import draw_corners
from ..ui.editors import fit_view, image_editor, redraw_panels
from ..ui.properties import panel_of
from .returns import Returned
from .switch_correction import preview_corrections

_START = ((0.1, 0.1), (0.9, 0.1), (0.9, 0.9), (0.1, 0.9))
_GRIP = 40  # pixels from a corner, within which a click takes it
_HINT = "Drag the corners on to a rectangle of the surface. Enter: done. Esc: cancel."


def _first_points(text: str) -> Array:
    try:
        points = corner_points(text)
    except InputError:
        points = None
    return np.array(_START) if points is None else points


class TEXLOOM_OT_mark_corners(bpy.types.Operator):
    bl_idname = "texloom.mark_corners"
    bl_label = "Mark Corners"
    bl_description = "Drag four corners on the photo, to crop it and to see the surface square on"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Pick a photo first")
        return panel_of(context).exemplar is not None

    def _on_screen(self) -> Array:
        """In the region's pixels."""
        view, points = self._region.view2d, stored_points(self._points, self._orientation)
        return np.array([view.view_to_region(x, 1 - y, clip=False) for x, y in points], float)

    def _draw(self) -> None:
        context = bpy.context
        if context.region == self._region:
            draw_corners(self._on_screen(), context.preferences.system.ui_scale)

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        panel = panel_of(context)
        try:
            self._orientation = header_of(panel.exemplar).orientation  # which the editor ignores
        except InputError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        self._area = image_editor(context)
        if not self._area:
            self.report({"ERROR"}, "Open an Image Editor, to drag the corners in.")
            return {"CANCELLED"}
        self._region = next(region for region in self._area.regions if region.type == "WINDOW")
        self._space = space = cast(bpy.types.SpaceImageEditor, self._area.spaces.active)
        space.image, space.show_repeat = panel.exemplar, False
        self._had_sidebar = space.show_region_ui
        space.show_region_ui = False  # it would cover the corners on the right
        fit_view(self._area)
        self._points = _first_points(panel.corners)
        self._held: int | None = None
        self._handler = bpy.types.SpaceImageEditor.draw_handler_add(self._draw, (), "WINDOW", "POST_PIXEL")
        self._area.header_text_set(_HINT)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def _drag(self, mouse: Array) -> None:
        """A corner stops where the four would no longer make a rectangle in perspective."""
        x, y = np.array(self._region.view2d.region_to_view(*mouse))
        moved = self._points.copy()
        moved[self._held] = upright_points(np.clip((x, 1 - y), 0, 1), self._orientation)
        try:
            corner_points(moved)
        except InputError:
            return
        self._points = moved

    def _finish(self, context: bpy.types.Context) -> Returned:
        self.cancel(context)
        panel_of(context).corners = corners_as_text(self._points.round(4))
        preview_corrections(context)
        return {"FINISHED"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        if self._area not in context.screen.areas[:] or (
            event.type in ("ESC", "RIGHTMOUSE") and event.value == "PRESS"
        ):
            self.cancel(context)
            return {"CANCELLED"}
        self._area.tag_redraw()
        mouse = np.array([event.mouse_x - self._region.x, event.mouse_y - self._region.y], float)
        if event.type in ("RET", "NUMPAD_ENTER") and event.value == "PRESS":
            return self._finish(context)
        if event.type == "LEFTMOUSE":
            distances = np.hypot(*(self._on_screen() - mouse).T)
            is_taken = (
                event.value == "PRESS" and distances.min() < _GRIP * context.preferences.system.ui_scale
            )
            self._held = int(distances.argmin()) if is_taken else None
            return {"RUNNING_MODAL"}
        if event.type == "MOUSEMOVE" and self._held is not None:
            self._drag(mouse)
            return {"RUNNING_MODAL"}
        return {"PASS_THROUGH"}

    def cancel(self, context: bpy.types.Context) -> None:
        bpy.types.SpaceImageEditor.draw_handler_remove(self._handler, "WINDOW")
        if context.screen and self._area in context.screen.areas[:]:
            self._area.header_text_set(None)
            self._space.show_region_ui = self._had_sidebar
            self._area.tag_redraw()
        redraw_panels()
