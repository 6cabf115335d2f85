"""Showing what was delivered, in the panel and in the open editors."""

import bpy
import numpy as np

from ...core.transforms.thumbnail import thumbnail
from ..delivery.base import Delivered, Origin
from ..delivery.results import set_of, subject_of
from ..files.product import Product
from ..files.recipe import RECIPE_PROPERTY, Recipe
from ..media.images import read_pixels
from ..tasks.choices import COLUMNS
from ..tasks.task import NAMED_MAPS, Result, Task
from . import history
from .editors import show_image, show_materials, show_textures
from .icons import fill, icons
from .player import player
from .playing import start_playing
from .properties import panel_of
from .status import PREVIEW, status, variations


def _continue_with(images: list[bpy.types.Image], products: list[Product]) -> None:
    """The repaired photo becomes the panel's, so that a second pass works on it."""
    panel = panel_of(bpy.context)
    panel.photo_name = images[0].name  # It is no new photo, so the settings stay.
    panel.exemplar, panel.mask, panel.maps = images[0], None, "NONE"
    for item in NAMED_MAPS:
        setattr(panel, item.name, None)
    for image, product in zip(images[1:], products[1:], strict=True):
        if hasattr(panel, name := f"{product.role.removesuffix('_dx')}_map"):
            setattr(panel, name, image)


def _is_first_try(result: bpy.types.Image) -> bool:
    """An artist who has gone back to Solid view is left there while trying again."""
    recipes = [entry.recipe for entry in history.entries]
    subjects = {subject_of(Recipe.from_json(recipe)) for recipe in recipes}
    return subject_of(Recipe.from_json(result[RECIPE_PROPERTY])) not in subjects


def _show_images(task: Task, delivered: Delivered, origin: Origin) -> None:
    main = set_of(delivered.blocks[0])[0]
    show_image(main, delivered.products[0].frames, task.result_tiles)
    if delivered.is_on_material:
        show_textures()
    if origin.is_button and (delivered.is_on_material or task.changes_material) and _is_first_try(main):
        show_materials()
    if not origin.is_try:
        return
    history.remember(history.Entry(main[RECIPE_PROPERTY], origin.sources), status.picture)
    if status.picture is not None:
        fill(main.preview_ensure(), status.picture)
    if task.repairs_photo:
        _continue_with(delivered.blocks, delivered.products)


def _show_preview(task: Task, delivered: Delivered, state: tuple[object, ...]) -> str:
    (image,), (product,) = delivered.blocks, delivered.products
    sheet = read_pixels(image).decoded()
    if task.plays:
        variations.offer(product.choices, np.vsplit(sheet, len(product.choices)), state)
        start_playing()
        return "The motion plays in the panel."
    if product.choices:
        rows = np.vsplit(sheet, len(product.choices) // COLUMNS)
        variations.offer(product.choices, [cell for row in rows for cell in np.hsplit(row, COLUMNS)], state)
        return "Click a variation to make it."
    icons.set(PREVIEW, thumbnail(sheet))
    status.preview_task = task.name
    show_image(image, tiles=task.result_tiles)
    return delivered.summary


def show_delivered(task: Task, delivered: Delivered, origin: Origin, state: tuple[object, ...]) -> str:
    """Show a task's result, and return a sentence about it.

    A preview's choices stay on offer while the panel is in `state`, which it had when the task began.
    """
    status.notes += delivered.notes
    status.warnings += delivered.warnings
    if task.result is Result.PREVIEW:
        return _show_preview(task, delivered, state)
    if task.result is not Result.SOUND:
        _show_images(task, delivered, origin)
    elif origin.is_try:
        player.stop()
    return delivered.summary
