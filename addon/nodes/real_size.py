"""The things in a tile whose size an artist knows, or Texloom can estimate."""

from dataclasses import dataclass

import bpy

from ...core.errors import InputError
from ...core.settings.spec import Choice
from ..files.recipe import RECIPE_PROPERTY, Recipe
from ..media.images import width_of
from ..media.products import PHOTO_WIDTH
from . import placement
from .effects.cell_map import required_cells
from .effects.survey import image_nodes
from .mapping import read_placement

UNITS = (
    Choice("cell", "Brick Size", "The longest side of the usual brick, board or stone"),
    Choice("photo", "Photo Size", "The width of all that the photo shows, or of its marked rectangle"),
    Choice("tile", "Tile Size", "The width after which the texture repeats"),
)
_USUAL_BRICK = 0.215  # metres; most countries' are from 0.19 to 0.24 long
_USUAL_PHOTO = 1.0  # metres; a phone sees about this much from an arm's length


def photo_of(recipe: str) -> tuple[object, ...]:
    """Return what tells a result's photos, and the part of them that was used, from others."""
    try:
        known = Recipe.from_json(recipe)
    except InputError:
        return ()
    return known.settings.get("corners", ""), *(
        name for key, name in known.inputs.items() if key.startswith("exemplar") and "." not in key
    )


@dataclass(frozen=True)
class ShownPhoto:
    """The photo that a material's images were made of."""

    key: tuple[object, ...] = ()  # as `photo_of` gives it
    width: float = 0  # in tiles, or 0 if it is not known

    @classmethod
    def of(cls, material: bpy.types.Material | None) -> "ShownPhoto":
        for image in (node.image for node in image_nodes(material)):
            if image.get(PHOTO_WIDTH) and (width := width_of(image)):
                return cls(photo_of(image.get(RECIPE_PROPERTY, "")), image[PHOTO_WIDTH] / width)
        return cls()


def unit_width(material: bpy.types.Material, unit: str) -> float:
    """Return how many tiles wide one of the `UNITS` is."""
    if unit == "tile":
        return 1
    if unit == "cell":
        return required_cells(material).length
    if width := ShownPhoto.of(material).width:
        return width
    raise InputError(f"The images of {material.name} do not know their photo's width: generate them again.")


def keep_real_size(material: bpy.types.Material, before: ShownPhoto) -> None:
    """After a new result, give its brick or its photo the size that the last one's had."""
    fit, now = placement.fit_of(material), ShownPhoto.of(material)
    if fit.unit == "tile":
        return
    if before.width and now.key == before.key:  # Its bricks need not be sought again.
        placement.keep_unit_size(material, fit.unit_width * now.width / before.width)
        return
    try:
        placement.keep_unit_size(material, unit_width(material, fit.unit))
    except InputError:  # The new result has no such thing, so its tile keeps the size.
        placement.set_size(material, placement.size(material))


def lacks_size_for(material: bpy.types.Material | None, recipe: str) -> bool:
    """Return whether a material has no size yet, or one that describes another photo than this recipe's."""
    if not placement.has_mapping(material):
        return True
    known = read_placement(material.node_tree)
    if not known.fit.is_fitted:
        return bool((known.repeats == 1).all())
    return known.fit.unit != "tile" and ShownPhoto.of(material).key[1:] != photo_of(recipe)[1:]


def estimate_size(material: bpy.types.Material, brick_length: float) -> None:
    """Give the material the size of usual bricks, if it has any, or else that of a usual photo."""
    if brick_length:
        placement.set_size(material, _USUAL_BRICK, "cell", brick_length, is_estimate=True)
    elif width := ShownPhoto.of(material).width:
        placement.set_size(material, _USUAL_PHOTO, "photo", width, is_estimate=True)
