"""The things in a tile that an artist knows the size of."""

import bpy

from ...core.errors import InputError
from ...core.settings.spec import Choice
from ..media.products import PHOTO_WIDTH
from . import placement
from .effects.cell_map import required_cells
from .effects.survey import image_nodes

UNITS = (
    Choice("cell", "One Brick", "The longest side of the usual brick, board or stone"),
    Choice("photo", "The Photo", "The width of all that the photo shows, or of its marked rectangle"),
    Choice("tile", "One Tile", "The width after which the texture repeats"),
)


def unit_width(material: bpy.types.Material, unit: str) -> float:
    """Return how many tiles wide one of the `UNITS` is."""
    if unit == "tile":
        return 1
    if unit == "cell":
        return required_cells(material).length
    for image in (node.image for node in image_nodes(material)):
        if image.get(PHOTO_WIDTH) and image.size[0]:
            return image[PHOTO_WIDTH] / image.size[0]
    raise InputError(f"The images of {material.name} do not know their photo's width: generate them again.")


def keep_real_size(material: bpy.types.Material) -> None:
    """After a new result, give its brick or its photo the size that the last one's had."""
    if (unit := placement.fit_of(material).unit) == "tile":
        return
    try:
        placement.keep_unit_size(material, unit_width(material, unit))
    except InputError:  # The new result has no such thing, so its tile keeps the size.
        placement.set_size(material, placement.size(material))
