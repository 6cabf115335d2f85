"""Blender's colour spaces by what they do, which is measured. Their names differ between configurations."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, cast

import bpy
import numpy as np
from mathutils import Color

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.transforms.color import srgb_to_linear
from ..files.exr import encode_exr
from ..files.picture import LINEAR, NON_COLOR, SRGB, Picture
from ..files.primaries import is_rec709

# Red, green and blue, then colours that tell sRGB's curve from a plain power.
PROBE = np.array(
    [[1, 0, 0], [0, 1, 0], [0, 0, 1], [0.5, 0.5, 0.5], [0.05, 0.05, 0.05], [0.8, 0.3, 0.1]], np.float32
)
_HINTS = {SRGB: ("srgb", "tex"), LINEAR: ("lin", "709", "srgb")}


@dataclass(frozen=True)
class _Measured:
    is_srgb: bool
    primaries: Array | None  # to Rec. 709, if the space is linear


def working_to_rec709() -> Array:
    """The matrix from the space of float pixels and shaders."""
    return np.transpose([Color(axis).from_scene_linear_to_rec709_linear()[:] for axis in np.eye(3).tolist()])


def buffer_of(image: bpy.types.Image) -> Array:
    """(height, width, channels), bottom row first. It is empty if the image could not be read."""
    width, height = cast(Any, image.size)  # the stubs' arrays cannot be iterated
    pixels = np.empty(len(cast(Any, image.pixels)) if width * height else 0, np.float32)
    if not pixels.size:
        return pixels
    image.pixels.foreach_get(pixels)
    return pixels.reshape(height, width, -1)


@contextmanager
def probe_image() -> Iterator[bpy.types.Image]:
    """A float file in memory that holds `PROBE`."""
    image = bpy.data.images.new("Texloom Probe", 1, 1)
    try:
        data = encode_exr(PROBE[None])
        image.pack(data=cast(Any, data), data_len=len(data))
        image.source = "FILE"
        yield image
    finally:
        bpy.data.images.remove(image)


@cache
def _measured(name: str) -> _Measured:
    with probe_image() as image:
        image.colorspace_settings.name = cast(Any, name)
        if image.colorspace_settings.is_data:
            return _Measured(False, None)
        light = buffer_of(image)[0, :, :3] @ working_to_rec709().T
    is_linear = np.allclose(light, PROBE @ light[:3], atol=0.002)
    is_srgb = np.allclose(light, srgb_to_linear(PROBE), atol=0.001, rtol=0.01)
    return _Measured(is_srgb, light[:3].T if is_linear else None)


def kind_of(name: str) -> str:
    """`SRGB` or `LINEAR` for a space that does the same, and otherwise its own name."""
    space = _measured(name)
    if space.primaries is not None and is_rec709(space.primaries):
        return LINEAR
    return SRGB if space.is_srgb else name


def choices_of(owner: bpy.types.bpy_struct, name: str) -> list[str]:
    """Of a property whose choices come from the configuration. Blender lists them only in this error."""
    try:
        setattr(owner, name, "?")
    except TypeError as error:
        return re.findall(r"'(.*?)'(?:, |,?\)$)", str(error).partition("not found in")[2])
    return []


def likeliest_first(names: list[str], stock_name: str, hints: tuple[str, ...]) -> list[str]:
    """Measuring a space that is built on large tables takes long."""
    return sorted(names, key=lambda name: (name != stock_name, -sum(hint in name.lower() for hint in hints)))


@cache
def name_for(kind: str) -> str:
    """This configuration's name for `SRGB` or `LINEAR`. Any other name stands for itself."""
    if kind not in _HINTS:
        return kind
    with probe_image() as image:
        names = choices_of(image.colorspace_settings, "name")
    for name in likeliest_first(names, kind, _HINTS[kind]):
        if kind_of(name) == kind:
            return name
    raise InputError(f"The colour configuration has no space like {kind}: start Blender with another.")


def set_space(image: bpy.types.Image, kind: str) -> None:
    if kind == NON_COLOR:
        image.colorspace_settings.is_data = True
        return
    name = name_for(kind)
    with suppress(TypeError):  # a texton may come from another configuration
        image.colorspace_settings.name = cast(Any, name)


def in_space(picture: Picture, name: str) -> Picture:
    """With its stored values taken to be in one of Blender's spaces, other than that for data."""
    kind, primaries = kind_of(name), _measured(name).primaries
    if primaries is None or kind == LINEAR:
        return replace(picture, colorspace=kind, is_linear=kind == LINEAR)
    return replace(picture, colorspace=LINEAR, is_linear=True, primaries=primaries, home_space=name)


def in_working_space(picture: Picture) -> Picture:
    primaries = working_to_rec709()
    return replace(
        picture, colorspace=LINEAR, is_linear=True, primaries=None if is_rec709(primaries) else primaries
    )
