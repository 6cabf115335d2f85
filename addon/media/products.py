"""Finished files as Blender images."""

from contextlib import suppress
from pathlib import Path
from typing import Any, cast

import bpy

from ..files.product import Product
from ..files.recipe import RECIPE_PROPERTY
from ..files.texton import TEXTON_ENDING, TEXTON_PROPERTY


def load_product(product: Product, folder: Path, name: str, recipe: str) -> bpy.types.Image:
    """A new image that reads a product's file and stays in the .blend even if nothing uses it."""
    image = bpy.data.images.load(str(folder / product.file))
    image.name = name
    with suppress(TypeError):  # a studio's colour configuration may lack the name; its own rules then apply
        image.colorspace_settings.name = cast(Any, product.colorspace)
    if product.alpha_mode != "NONE":
        image.alpha_mode = cast(Any, product.alpha_mode)
    if product.frames:
        image.source = "SEQUENCE"
    if product.tiles:
        image.source = "TILED"  # which puts <UDIM> in its path
        for file in product.tiles[1:]:
            image.tiles.new(int(file.split(".")[-2]))
    if product.role == "texton":
        image[TEXTON_PROPERTY] = (folder / product.file).with_suffix(TEXTON_ENDING).read_text()
    image[RECIPE_PROPERTY] = recipe
    image.use_fake_user = True
    return image


def pack_product(product: Product, folder: Path, name: str, recipe: str) -> bpy.types.Image:
    """Packing the file itself keeps its bit depth, and none of the ways to lose generated pixels apply."""
    image = load_product(product, folder, name, recipe)
    image.pack()
    stem, ending = f"//textures/{bpy.path.clean_name(image.name)}", Path(product.file).suffix
    image.filepath_raw = f"{stem}.<UDIM>{ending}" if product.tiles else stem + ending
    for packed in image.packed_files:
        packed.filepath = image.filepath_raw.replace("<UDIM>", str(packed.tile_number))
    return image


def play(image_user: bpy.types.ImageUser, frames: int) -> None:
    """Make a node or an editor run through a sequence over and over, from the scene's first frame."""
    scene = bpy.context.scene
    image_user.frame_duration, image_user.frame_start, image_user.frame_offset = frames, scene.frame_start, 0
    image_user.use_cyclic = image_user.use_auto_refresh = True
