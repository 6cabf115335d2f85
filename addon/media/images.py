"""Reading Blender's images, and image files through Blender."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import bpy
import numpy as np

from ...core.arrays import Size
from ...core.errors import InputError
from ..files.picture import LINEAR, NON_COLOR, Picture
from ..files.siblings import sibling_maps
from ..files.texton import TEXTON_PROPERTY, StoredTexton

_MOST_PIXELS = 16384**2
_FLOAT_FORMATS = {"OPEN_EXR", "OPEN_EXR_MULTILAYER", "HDR"}


def _working_space() -> str:
    """The space of float pixels, which a file can choose from Blender 5.0 on."""
    return getattr(getattr(bpy.data, "colorspace", None), "working_space", "") or LINEAR


def _why_empty(image: bpy.types.Image) -> str:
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


def size_of(image: bpy.types.Image) -> Size:
    width, height = cast(Any, image.size)  # the stubs' arrays cannot be iterated
    return width, height


def read_image(image: bpy.types.Image) -> Picture | StoredTexton:
    if image.get(TEXTON_PROPERTY):
        return StoredTexton.of(image.name, image[TEXTON_PROPERTY])
    return read_pixels(image)


def read_pixels(image: bpy.types.Image) -> Picture:
    if image.source == "TILED" and len(image.tiles) > 1:
        raise InputError(f"The image {image.name!r} is a UDIM set: open one of its tiles on its own.")
    width, height = size_of(image)
    if width * height > _MOST_PIXELS:
        raise InputError(f"The image {image.name!r} is {width}x{height}, above the limit of 16384x16384.")
    count = len(cast(Any, image.pixels))
    if not width * height or not count:
        raise InputError(f"The image {image.name!r} {_why_empty(image)}.")
    pixels = np.empty(count, np.float32)
    image.pixels.foreach_get(pixels)
    pixels = pixels.reshape(height, width, -1)

    space, is_data = image.colorspace_settings.name, image.colorspace_settings.is_data
    alpha_mode = "CHANNEL_PACKED" if is_data else image.alpha_mode
    if not image.is_float:
        return Picture(NON_COLOR if is_data else space, space == LINEAR, 8, alpha_mode, image.name, pixels)
    unbounded = image.file_format in _FLOAT_FORMATS or image.source == "GENERATED"
    bits = 32 if unbounded or not -1e-3 <= pixels.min() <= pixels.max() <= 1.001 else 16
    alpha_mode = "PREMUL" if alpha_mode == "STRAIGHT" else alpha_mode
    return Picture(
        NON_COLOR if is_data else _working_space(), not is_data, bits, alpha_mode, image.name, pixels
    )


@contextmanager
def opened(path: Path) -> Iterator[bpy.types.Image]:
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


def read_file(path: Path, as_data: bool = False) -> Picture:
    with opened(path) as image:
        if as_data:
            image.colorspace_settings.is_data = True
        return replace(read_pixels(image), name=path.name)


def maps_beside(path: Path) -> dict[str, Picture]:
    """The other maps of the material whose colour map this is."""
    found = sibling_maps(path).items()
    return {role: read_file(file, as_data=True).channel(channel) for role, (file, channel) in found}


def convert_file(source: Path, target: Path, file_format: str) -> None:
    """Write a PNG in another of Blender's formats, with its values as they are."""
    with opened(source) as image:
        image.colorspace_settings.is_data = True
        image.update()
        image.file_format = cast(Any, file_format)
        try:
            image.save(filepath=str(target.absolute()), quality=95)
        except RuntimeError as error:
            raise InputError(f"Blender could not write {file_format}: {str(error).strip()}") from None
