"""Showing a result in the open editors."""

from collections.abc import Callable
from typing import Any, cast

import bpy

from ..media.products import play
from .masks import is_for_painting


def areas() -> list[bpy.types.Area]:
    manager = bpy.context.window_manager
    return [area for window in manager.windows for area in window.screen.areas]


def redraw_panels() -> None:
    for area in areas():
        for region in area.regions:
            if region.type == "UI":
                region.tag_redraw()


def refresh_hover(context: bpy.types.Context) -> None:
    """A new button takes no click until the pointer moves. Blender counts a pan by nothing as a move."""
    if bpy.app.background or not context.screen:
        return
    # The job may have begun in a file browser, which is gone, so any sidebar of the window must do.
    for area in context.screen.areas:
        for region in (one for one in area.regions if one.type == "UI" and one.width > 1):
            with context.temp_override(area=area, region=region):
                if cast(Any, bpy.ops).view2d.pan.poll():
                    bpy.ops.view2d.pan()


def _is_free(space: bpy.types.SpaceImageEditor) -> bool:
    """Neither pinned nor showing a render."""
    return not space.use_image_pin and not (space.image and space.image.source == "VIEWER")


def image_editor(context: bpy.types.Context) -> bpy.types.Area | None:
    """The one in use, or one of this screen that shows no render, or else a new one beside the one in use."""
    before = context.screen.areas[:] if context.screen else []
    editors = [area for area in (context.area, *before) if area and area.ui_type == "IMAGE_EDITOR"]
    found = next(
        (area for area in editors if area == context.area or _is_free(cast(Any, area.spaces.active))), None
    )
    if (
        found
        or not context.area
        or bpy.ops.screen.area_split(direction="VERTICAL", factor=0.49) != {"FINISHED"}
    ):
        return found
    added = next(area for area in context.screen.areas if area not in before)
    added.ui_type = "IMAGE_EDITOR"
    return added


def once_shown(area: bpy.types.Area, action: Callable[[], object]) -> None:
    """In an Image Editor, a moment later. Until it has been drawn it has neither a size nor a tool."""

    def act() -> None:
        for window in bpy.context.window_manager.windows:
            if area in window.screen.areas[:] and area.type == "IMAGE_EDITOR":
                region = next(region for region in area.regions if region.type == "WINDOW")
                with bpy.context.temp_override(window=window, area=area, region=region):
                    action()

    if not bpy.app.background:
        bpy.app.timers.register(act, first_interval=0.05)


def fit_view(area: bpy.types.Area) -> None:
    once_shown(area, lambda: bpy.ops.image.view_all(fit_view=True))


def solid_viewports(context: bpy.types.Context) -> list[bpy.types.View3DShading]:
    spaces = [area.spaces.active for area in (context.screen.areas if context.screen else ())]
    return [
        one.shading
        for one in spaces
        if isinstance(one, bpy.types.SpaceView3D) and one.shading.type == "SOLID"
    ]


def show_image(image: bpy.types.Image, frames: int = 0, tiles: bool = True) -> None:
    for area in areas():
        space = area.spaces.active
        if isinstance(space, bpy.types.SpaceImageEditor) and _is_free(space):
            if space.mode == "PAINT" and is_for_painting(space.image):
                space.ui_mode = "VIEW"  # or the next click would paint on the result
            space.image, space.show_repeat = image, tiles
            if frames:
                play(space.image_user, frames)


def show_textures() -> None:
    """The solid viewport hides textures by default, which would make the job seem to have done nothing."""
    for area in areas():
        if isinstance(area.spaces.active, bpy.types.SpaceView3D):
            shading = area.spaces.active.shading
            if shading.type == "SOLID" and shading.color_type == "MATERIAL":
                shading.color_type = "TEXTURE"


def show_materials() -> None:
    """Solid view shows neither a material's size nor its relief."""
    for shading in solid_viewports(bpy.context):
        shading.type = "MATERIAL"
