"""Blender images to pictures, and finished files to Blender images."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...core.errors import InputError
from ..tasks import recipe
from ..tasks.output import Product
from ..tasks.picture import LINEAR, NON_COLOR, TEXTON_ENDING, TEXTON_PROPERTY, Picture

_MOST_PIXELS = 16384**2
_FLOAT_FORMATS = {"OPEN_EXR", "OPEN_EXR_MULTILAYER", "HDR"}


def _working_space() -> str:
    """The space of float pixels, which a file can choose from Blender 5.0 on."""
    return getattr(getattr(bpy.data, "colorspace", None), "working_space", "") or LINEAR


def _why_empty(image: Any) -> str:
    if image.source == "VIEWER":
        return "is a render or viewer image: save it and open the file"
    if image.source == "SEQUENCE":
        return "is an image sequence: pick one of its frames"
    if not image.packed_file:
        path = Path(bpy.path.abspath(image.filepath, library=image.library))
        if not path.is_file():
            return f"is missing: there is no file {path}"
        if path.stat().st_size == 0:
            return "is an empty file: pick another"
    return "is damaged or in a format that Blender cannot read: pick another"


def read_image(image: Any) -> Picture:
    if TEXTON_PROPERTY in image:
        return Picture.of_texton(image.name, image[TEXTON_PROPERTY])
    if image.source == "TILED" and len(image.tiles) > 1:
        raise InputError(f"The image {image.name!r} is a UDIM set: open one of its tiles on its own.")
    width, height = image.size
    if width * height > _MOST_PIXELS:
        raise InputError(f"The image {image.name!r} is {width}x{height}, above the limit of 16384x16384.")
    if not width * height or not len(image.pixels):
        raise InputError(f"The image {image.name!r} {_why_empty(image)}.")
    pixels = np.empty(len(image.pixels), np.float32)
    image.pixels.foreach_get(pixels)
    pixels = pixels.reshape(height, width, -1)

    space, is_data = image.colorspace_settings.name, image.colorspace_settings.is_data
    alpha_mode = "CHANNEL_PACKED" if is_data else image.alpha_mode
    if not image.is_float:
        return Picture(image.name, pixels, NON_COLOR if is_data else space, space == LINEAR, 8, alpha_mode)
    unbounded = image.file_format in _FLOAT_FORMATS or image.source == "GENERATED"
    bits = 32 if unbounded or not -1e-3 <= pixels.min() <= pixels.max() <= 1.001 else 16
    alpha_mode = "PREMUL" if alpha_mode == "STRAIGHT" else alpha_mode
    return Picture(
        image.name, pixels, NON_COLOR if is_data else _working_space(), not is_data, bits, alpha_mode
    )


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    """A file as a Blender image that is gone afterwards."""
    if not path.is_file():
        raise InputError(
            f"{path} is a folder: give an image file." if path.is_dir() else f"There is no file {path}."
        )
    try:
        image = bpy.data.images.load(str(path.absolute()))
    except RuntimeError:
        raise InputError(f"The file {path} cannot be opened as an image: pick another.") from None
    try:
        yield image
    finally:
        bpy.data.images.remove(image)


def read_file(path: str | Path) -> Picture:
    if Path(path).suffix.lower() == TEXTON_ENDING:
        return Picture.of_texton(Path(path).name, Path(path).read_text("utf-8-sig", errors="replace"))
    with opened(Path(path)) as image:
        return replace(read_image(image), name=Path(path).name)


def read_named(source: Any) -> Picture:
    """From an image, the name of one, or the path of a file."""
    if not isinstance(source, str):
        return read_image(source)
    if source in bpy.data.images:
        return read_image(bpy.data.images[source])
    if Path(bpy.path.abspath(source)).is_file():
        return read_file(bpy.path.abspath(source))
    raise InputError(f"There is no image named {source!r} in this file, and no such file on disk.")


def load_product(product: Product, folder: Path, name: str, made_by: str) -> Any:
    """A new image that reads a product's file and stays in the .blend even if nothing uses it."""
    image: Any = bpy.data.images.load(str(folder / product.file))
    image.name = name
    with suppress(TypeError):  # a studio's colour configuration may lack the name; its own rules then apply
        image.colorspace_settings.name = product.colorspace
    if product.alpha_mode != "NONE":
        image.alpha_mode = product.alpha_mode
    if product.frames:
        image.source = "SEQUENCE"
    if product.tiles:
        image.source = "TILED"  # which puts <UDIM> in its path
        for file in product.tiles[1:]:
            image.tiles.new(int(file.split(".")[-2]))
    if product.role == "texton":
        image[TEXTON_PROPERTY] = (folder / product.file).with_suffix(TEXTON_ENDING).read_text()
    image[recipe.PROPERTY] = made_by
    image.use_fake_user = True
    return image


def play(image_user: Any, frames: int) -> None:
    """Make a node or an editor run through a sequence over and over, from the scene's first frame."""
    scene: Any = bpy.context.scene
    image_user.frame_duration, image_user.frame_start, image_user.frame_offset = frames, scene.frame_start, 0
    image_user.use_cyclic = image_user.use_auto_refresh = True


def pack_product(product: Product, folder: Path, name: str, made_by: str) -> Any:
    """Packing the file itself keeps its bit depth, and none of the ways to lose generated pixels apply."""
    image = load_product(product, folder, name, made_by)
    image.pack()
    stem, ending = f"//textures/{bpy.path.clean_name(image.name)}", Path(product.file).suffix
    image.filepath_raw = f"{stem}.<UDIM>{ending}" if product.tiles else stem + ending
    for packed in image.packed_files:
        packed.filepath = image.filepath_raw.replace("<UDIM>", str(packed.tile_number))
    return image


def convert_file(source: Path, target: Path, file_format: str) -> None:
    """Write a PNG in another of Blender's formats, with its values as they are."""
    with opened(source) as image:
        image.colorspace_settings.is_data = True
        image.update()
        image.file_format = file_format
        try:
            image.save(filepath=str(target.absolute()), quality=95)
        except RuntimeError as error:
            raise InputError(f"Blender could not write {file_format}: {str(error).strip()}") from None
