"""Image files, through Blender's decoders. Their values are taken as stored, and interpreted here."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, cast

import bpy
import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError
from ..files.checks import require_written
from ..files.headers.exr import combined_part
from ..files.headers.header import Header
from ..files.headers.reading import file_header, mapped, unreadable
from ..files.names import shown_name
from ..files.picture import SRGB, Picture
from ..files.staging import write_whole
from ..files.tiff import encode_tiff
from .color_spaces import buffer_of, in_space, in_working_space, kind_of
from .scenes import blender_path, in_blender_folder, render_floats, temporary_folder, temporary_scene

_WEBP_HEADER_BYTES = 4096
_MOST_WEBP_BYTES = 3  # for each pixel; pure noise with alpha takes 2


@dataclass(frozen=True)
class Tags:
    """How Blender is told to read an image."""

    space: str
    is_data: bool
    alpha_mode: str

    @classmethod
    def of(cls, image: bpy.types.Image) -> "Tags":
        return cls(image.colorspace_settings.name, image.colorspace_settings.is_data, image.alpha_mode)


def require_file(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder: give an image file.")
    if not path.is_file():
        raise InputError(f"There is no file {path}.")


@contextmanager
def opened(path: Path) -> Iterator[bpy.types.Image]:
    """A file as a Blender image that is gone afterwards."""
    try:
        image = bpy.data.images.load(blender_path(path))
    except RuntimeError:
        raise InputError(f"The file {path} cannot be opened as an image: pick another.") from None
    try:
        yield image
    finally:
        bpy.data.images.remove(image)


def _stored_values(image: bpy.types.Image) -> Array:
    image.colorspace_settings.is_data = True
    image.alpha_mode = "CHANNEL_PACKED"
    return buffer_of(image)


def stored_values(path: Path) -> Array:
    """Of a file that is known to be sound. Bottom row first."""
    with opened(path) as image:
        return _stored_values(image)


def _combined_pass(image: bpy.types.Image) -> Array:
    """Blender gives no pixels of a multilayer file, but it saves the pass that it shows."""
    with temporary_scene() as scene, temporary_folder() as folder:
        render_floats(scene, "32")
        try:
            image.save_render(str(folder / "combined.exr"), scene=scene)
        except RuntimeError:
            return np.empty(0)
        return stored_values(folder / "combined.exr")


def interpreted(picture: Picture, header: Header, tags: Tags, guessed: Tags) -> Picture:
    """What the artist chose counts first, then what the file declares, then what Blender `guessed`."""
    if tags.is_data:
        return picture.as_data()
    if tags.alpha_mode != guessed.alpha_mode:
        picture = replace(picture, alpha_mode=tags.alpha_mode)
    if tags.space != guessed.space:
        return in_space(picture, tags.space)
    # An EXR that declares nothing is in the configuration's own linear space.
    described = picture.described_by(header)
    is_declared = (header.space or header.profile) and not described.warning
    if (
        header.is_linear
        and not is_declared
        and described.primaries is None
        and kind_of(guessed.space) != SRGB
    ):
        return in_space(described, guessed.space)
    return described


def read_stored(path: Path, header: Header, name: str, tags: Tags | None = None) -> Picture:
    if header.is_multipart:
        with temporary_folder() as folder, mapped(path) as data:
            (folder / "part.exr").write_bytes(combined_part(data))
            return read_stored(folder / "part.exr", replace(header, is_multipart=False), name, tags)
    with opened(path) as image:
        guessed = Tags.of(image)
        pixels = _stored_values(image)
        has_layers, is_deep = image.type == "MULTILAYER", image.is_float
        if has_layers:
            pixels = _combined_pass(image)
    if not pixels.size:
        raise unreadable(header, name)
    bits = 32 if header.is_linear else 16 if is_deep else 8
    picture = Picture(SRGB, False, bits, header.alpha_mode, name, pixels, header.orientation)
    if has_layers and not (header.space or header.chromaticities):
        return in_working_space(picture)
    return interpreted(picture, header, tags or guessed, guessed)


def read_file(path: Path) -> Picture:
    require_file(path)
    return read_stored(path, file_header(path), shown_name(path))


def _require_room(path: Path, size: int) -> None:
    try:
        path.write_bytes(bytes(size))
    except OSError as error:
        raise InputError(f"Texloom could not write {path.name}: {error.strerror}.") from None
    finally:
        path.unlink(missing_ok=True)


def convert_file(source: Path, target: Path, file_format: str) -> None:
    """Write one of our PNG or EXR files in another format, with its values as they are."""
    picture = read_file(source)
    if file_format == "TIFF":
        stored = replace(picture, alpha_mode="STRAIGHT").decoded(as_data=True)
        write_whole(target, encode_tiff(stored, picture.bits))
        return
    height, width, _ = picture.pixels.shape
    if file_format == "WEBP":  # Blender 5.3 crashes if the disk fills while it writes one.
        _require_room(target, _WEBP_HEADER_BYTES + _MOST_WEBP_BYTES * width * height)
    image = bpy.data.images.new(
        "Texloom", width, height, alpha=bool((picture.pixels[..., 3] < 1).any()), is_data=True
    )
    try:
        image.pixels.foreach_set(cast(Any, picture.pixels.ravel()))
        image.file_format = cast(Any, file_format)
        image.save(filepath=in_blender_folder(target), quality=95)
        require_written(target)
    except RuntimeError as error:
        raise InputError(f"Blender could not write {file_format}: {str(error).strip()}") from None
    finally:
        bpy.data.images.remove(image)
