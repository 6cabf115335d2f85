"""Reading the images of the open .blend: packed, on disk, generated or painted."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import bpy

from ...core.errors import InputError
from ...core.inputs.images import channels_like
from ..files.headers.header import Header
from ..files.headers.reading import file_header, read_header, require_decodable, unreadable
from ..files.picture import SRGB, Picture
from ..files.texton import TEXTON_PROPERTY, StoredTexton
from .color_spaces import buffer_of, in_space, in_working_space, kind_of
from .image_files import Tags, read_stored
from .scenes import temporary_folder


def path_of(block: bpy.types.Image | bpy.types.Sound) -> Path:
    return Path(bpy.path.abspath(block.filepath, library=block.library))


def file_bytes(block: bpy.types.Image | bpy.types.Sound) -> bytes:
    return block.packed_file.data if block.packed_file else path_of(block).read_bytes()


def _file_of(image: bpy.types.Image) -> Path:
    """Of a UDIM set, its first tile."""
    path = path_of(image)
    return path.parent / path.name.replace("<UDIM>", str(image.tiles[0].number)) if image.tiles else path


def header_of(image: bpy.types.Image) -> Header:
    """Empty where it has no file, or where Blender holds pixels that the file does not."""
    if image.source in ("GENERATED", "VIEWER"):
        return Header()
    try:
        if image.packed_file:
            return read_header(image.packed_file.data, image.name)
        return file_header(_file_of(image)) if _file_of(image).is_file() else Header()
    except InputError:
        if image.is_dirty:
            return Header()
        raise


def width_of(image: bpy.types.Image) -> int:
    """Return an image's width. Asking Blender would decode it, so a packed file's header is read instead."""
    if image.packed_file and not image.has_data:
        with suppress(InputError):
            if width := header_of(image).size[0]:
                return width
    return cast(Any, image.size)[0]  # The stubs' arrays cannot be indexed.


def _why_empty(image: bpy.types.Image, header: Header) -> InputError:
    if image.source == "VIEWER":
        reason = "is a render or viewer image: save it and open the file"
    elif image.source == "SEQUENCE":
        reason = "is an image sequence: pick one of its frames"
    elif not image.packed_file and not _file_of(image).is_file():
        reason = f"is missing: there is no file {_file_of(image)}"
    else:
        return unreadable(header, image.name)
    return InputError(f"The image {image.name!r} {reason}.")


def _from_file(image: bpy.types.Image, header: Header) -> Picture:
    if not image.packed_file:
        return read_stored(_file_of(image), header, image.name, Tags.of(image))
    with temporary_folder() as folder:
        copy = folder / (_file_of(image).name or "packed")  # Blender guesses by the name too
        copy.write_bytes(image.packed_file.data)
        return read_stored(copy, header, image.name, Tags.of(image))


def _from_buffer(image: bpy.types.Image, header: Header) -> Picture:
    """Blender holds bytes as stored, with straight alpha, and floats in its working space, premultiplied."""
    if image.source == "GENERATED":
        require_decodable((image.generated_width, image.generated_height), image.name)
    pixels, tags = buffer_of(image), Tags.of(image)
    if not pixels.size:
        raise _why_empty(image, header)
    has_no_range = header.is_linear or not header.format
    bits = 8 if not image.is_float else 32 if has_no_range else 16
    alpha_mode = "PREMUL" if image.is_float else "STRAIGHT"
    if tags.alpha_mode in ("NONE", "CHANNEL_PACKED"):
        alpha_mode = tags.alpha_mode
    picture = Picture(SRGB, False, bits, alpha_mode, image.name, pixels, header.orientation)
    if tags.is_data:
        return picture.as_data()
    if not image.is_float:
        if kind_of(tags.space) == SRGB:
            return picture.described_by(header)
        return replace(in_space(picture, tags.space), focal_length=header.focal_length)
    picture = in_working_space(picture)
    if bits == 32 or kind_of(tags.space) != SRGB:
        return picture
    # Back to the values of its 16-bit file, to which a profile applies.
    stored = channels_like(picture.decoded().transpose(2, 0, 1), 4).transpose(1, 2, 0)
    return Picture(SRGB, False, bits, "STRAIGHT", image.name, stored[::-1]).described_by(header)


def read_pixels(image: bpy.types.Image) -> Picture:
    if image.source == "TILED" and len(image.tiles) > 1:
        raise InputError(f"The image {image.name!r} is a UDIM set: open one of its tiles on its own.")
    header = header_of(image)
    is_as_filed = bool(header.format) and image.source in ("FILE", "TILED") and not image.is_dirty
    is_usual = not (header.is_linear or header.cicp or header.gamma or header.alpha_mode != "STRAIGHT")
    if is_as_filed and (image.is_float or not is_usual):
        picture = _from_file(image, header)
    else:
        picture = _from_buffer(image, header)
    return replace(picture, is_painted=image.source == "GENERATED" or not image.filepath)


def read_image(image: bpy.types.Image) -> Picture | StoredTexton:
    if image.get(TEXTON_PROPERTY):
        return StoredTexton.of(image.name, image[TEXTON_PROPERTY])
    return read_pixels(image)
