"""Showing a result in the open editors, and finding the one that they show."""

import bpy

from ..files.recipe import RECIPE_PROPERTY
from ..media.products import play


def areas() -> list[bpy.types.Area]:
    manager = bpy.context.window_manager
    return [area for window in manager.windows for area in window.screen.areas]


def redraw_panels() -> None:
    for area in areas():
        for region in area.regions:
            if region.type == "UI":
                region.tag_redraw()


def show_image(image: bpy.types.Image, frames: int = 0) -> None:
    for area in areas():
        space = area.spaces.active
        if isinstance(space, bpy.types.SpaceImageEditor) and not space.use_image_pin:
            space.image, space.show_repeat = image, True
            if frames:
                play(space.image_user, frames)


def show_textures() -> None:
    """The solid viewport hides textures by default, which would make the job seem to have done nothing."""
    for area in areas():
        if isinstance(area.spaces.active, bpy.types.SpaceView3D):
            shading = area.spaces.active.shading
            if shading.type == "SOLID" and shading.color_type == "MATERIAL":
                shading.color_type = "TEXTURE"


def show_in_sequencer(scene: bpy.types.Scene) -> None:
    """From Blender 5.0 on, a workspace's sequencer shows a scene of its own choice, and at first none."""
    for workspace in bpy.data.workspaces:
        if getattr(workspace, "sequencer_scene", scene) is None:
            workspace.sequencer_scene = scene


def shown_result(context: bpy.types.Context) -> bpy.types.Image | None:
    """The Texloom image in this Image Editor, or in the active node of the active material."""
    image = getattr(context.space_data, "image", None)
    if image is None:
        material = getattr(context.object, "active_material", None)
        tree = material and material.node_tree
        image = getattr(tree and tree.nodes.active, "image", None)
    return image if image and image.get(RECIPE_PROPERTY) else None
