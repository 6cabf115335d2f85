"""Finished files as Blender images."""

import itertools
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import bpy

from ...core.inputs.maps import OTHER, green_flipped
from ..files.encoding import Encoding
from ..files.frames import numbered_frames
from ..files.picture import NON_COLOR
from ..files.product import Product
from ..files.recipe import RECIPE_PROPERTY
from ..files.texton import SAMPLE, TEXTON_ENDING, TEXTON_PROPERTY, texton_role
from .color_spaces import set_space
from .image_files import read_file
from .images import path_of

PHOTO_WIDTH = "texloom_photo_width"  # on a result, as its `Product` has it
MOST_PACKED_BYTES = 2**31 - 1
_LONGEST_STEM = 59  # bytes of a name before its number
_READ_FROM_ALPHA = ("specular", f"{OTHER}sheen_roughness")


def load_product(product: Product, folder: Path, name: str, recipe: str) -> bpy.types.Image:
    """A new image that reads a product's file and stays in the .blend even if nothing uses it."""
    image = bpy.data.images.load(str(folder / product.file))
    rename(image, name)
    set_space(image, product.colorspace)
    if product.alpha_mode != "NONE":
        image.alpha_mode = cast(Any, product.alpha_mode)
    if product.frames:
        image.source = "SEQUENCE"
    if product.tiles:
        image.source = "TILED"  # which puts <UDIM> in its path
        for file in product.tiles[1:]:
            image.tiles.new(int(file.split(".")[-2]))
    if texton_role(product):
        image[TEXTON_PROPERTY] = (folder / product.file).with_suffix(TEXTON_ENDING).read_text()
    image[RECIPE_PROPERTY], image[PHOTO_WIDTH] = recipe, product.photo_width
    image.use_fake_user = True
    return image


def pack_product(product: Product, folder: Path, name: str, recipe: str) -> bpy.types.Image:
    """Packing the file itself keeps its bit depth, and none of the ways to lose generated pixels apply."""
    image = load_product(product, folder, name, recipe)
    image.pack()
    _name_packed_files(image, Path(product.file).suffix)
    return image


def _name_packed_files(image: bpy.types.Image, ending: str) -> None:
    stem = f"//textures/{bpy.path.clean_name(image.name)}"
    image.filepath_raw = f"{stem}.<UDIM>{ending}" if image.source == "TILED" else stem + ending
    for packed in image.packed_files:
        packed.filepath = image.filepath_raw.replace("<UDIM>", str(packed.tile_number))


def rename(block: Any, name: str) -> None:
    """With a number if the name is taken. Some releases would give that number to its owner instead."""
    blocks: Any = bpy.data.sounds if isinstance(block, bpy.types.Sound) else bpy.data.images
    stem = name.encode()[:_LONGEST_STEM].decode(errors="ignore")
    names = itertools.chain([name], (f"{stem}.{number:03d}" for number in itertools.count(1)))
    block.name = next(one for one in names if blocks.get(one) in (None, block))
    if isinstance(block, bpy.types.Image) and block.packed_file:
        # On Windows, `Path` would take //textures/name.png for a network drive, which has no ending.
        _name_packed_files(block, path_of(block).suffix)


def product_of(image: bpy.types.Image, role: str) -> Product:
    """As it was delivered."""
    frames = len(numbered_frames(path_of(image))) if image.source == "SEQUENCE" else 0
    alpha_mode = image.alpha_mode if image.depth in (32, 64, 128) else "NONE"
    return Product(path_of(image).name, image.colorspace_settings.name, alpha_mode, frames, role)


def aspect_of(image: bpy.types.Image, product: Product) -> float:
    """Return a result's width over its height. Spot noise has square texels, whatever its texton's shape."""
    if texton_role(product) or product.role == SAMPLE:
        return 1
    height, width = (
        read_file(path_of(image)).pixels.shape[:2] if product.frames else cast(Any, image.size)[:][::-1]
    )
    return width / height if height else 1


def can_be_packed(product: Product, folder: Path) -> bool:
    return all((folder / file).stat().st_size <= MOST_PACKED_BYTES for file in product.files)


def for_exporters(product: Product, folder: Path) -> Product:
    """A still is rewritten in its place where Blender's exporters would misread it.

    They follow no node that flips green, and glTF's takes some maps from the image's alpha.
    """
    if product.frames or product.role not in ("normal_dx", *_READ_FROM_ALPHA):
        return product
    is_normal, written = product.role == "normal_dx", []
    for file in product.files:
        picture = read_file(folder / file)
        planes = picture.decoded(as_data=True).transpose(2, 0, 1)
        planes = green_flipped(planes) if is_normal else planes[[0, 0]]
        encoding = Encoding(picture.bits, NON_COLOR, packed_alpha=True)
        written.append(encoding.write(planes.transpose(1, 2, 0), folder, Path(file).stem))
    tiles = [tile.file for tile in written] if product.tiles else []
    return replace(written[0], tiles=tiles, role="normal" if is_normal else product.role)


def play(image_user: bpy.types.ImageUser, frames: int) -> None:
    """Make a node or an editor run through a sequence over and over, from the scene's first frame."""
    scene = bpy.context.scene
    image_user.frame_duration, image_user.frame_start, image_user.frame_offset = frames, scene.frame_start, 0
    image_user.use_cyclic = image_user.use_auto_refresh = True
