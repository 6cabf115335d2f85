"""Pixels as their file holds them, and as the core wants them: sRGB-encoded, straight alpha, top row first.

Working on encoded values makes an 8-bit, a 16-bit and a float copy of a photo give the same texture.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from ...core.arrays import Array, Image, Plane, Shape
from ...core.inputs.maps import Maps, holds_color
from ...core.parallel import strips
from ...core.transforms.color import luminance
from .colors import Colors, declared_colors
from .headers.header import DATA, Header
from .map_names import is_named_directx
from .orientation import upright

# Named as in Blender's stock configuration. Under another, the space that does the same stands in.
SRGB, NON_COLOR, LINEAR = "sRGB", "Non-Color", "Linear Rec.709"
INVERTED = "inverted"


def _were_bytes(image: Image) -> bool:
    with np.errstate(invalid="ignore"):
        return bool(np.abs(image * 255 - np.rint(image * 255)).max() < 0.2)


def _snapped(image: Image) -> Image:
    """Values that were once bytes, exactly so again. Synthesis magnifies the smallest rounding error."""
    if _were_bytes(image[::16, ::16]) and _were_bytes(image) and image.max() > 8.5 / 255:
        return np.rint(image * 255) / np.float32(255)
    return image


def _as_floats(pixels: Array) -> Image:
    return pixels / np.float32(255) if pixels.dtype == np.uint8 else pixels


def _is_grey(pixels: Array) -> bool:
    return all((pixels[..., channel] == pixels[..., 0]).all() for channel in range(1, pixels.shape[2]))


def _without_equal_channels(color: Array) -> Array:
    return color[..., :1] if _is_grey(color[::16, ::16]) and _is_grey(color) else color


def _opaque_bytes(pixels: Array) -> Array | None:
    """The colours of floats that are all bytes, and opaque. None for others."""
    result = np.empty((*pixels.shape[:2], 3), np.uint8)
    for rows in strips(len(pixels), 4 * pixels.shape[1]):
        scaled = pixels[rows] * np.float32(255)
        if not 0 <= scaled.min() <= scaled.max() < 255.2:
            return None
        levels = (scaled + np.float32(0.5)).astype(np.uint8)
        if np.abs(scaled - levels).max() >= 0.2 or levels[..., 3:].min(initial=255) < 255:
            return None
        for channel in range(3):
            result[rows, :, channel] = levels[..., channel]
    return result


@dataclass(frozen=True)
class Storage:
    """How a photo's values were held, which its results follow."""

    colorspace: str
    is_linear: bool
    bits: int  # of the file: 8, 16, or 32 for float
    alpha_mode: str  # STRAIGHT, PREMUL, CHANNEL_PACKED or NONE


@dataclass(frozen=True)
class Picture(Storage):
    name: str
    pixels: Array  # (height, width, channels), bottom row first; floats, or bytes
    orientation: int = 1  # as EXIF numbers it
    curves: Array | None = None  # of its profile
    primaries: Array | None = None  # from its linear values to Rec. 709
    hdr: str = ""  # its curve, if that is PQ or HLG
    home_space: str = ""  # the configuration's name for those primaries, which a float result returns to
    is_painted: bool = False  # made in Blender, and so placed by UVs
    focal_length: float = 0  # as its header states it
    warning: str = ""  # about what its file declares, and is not heeded

    @property
    def shape(self) -> Shape:
        """Upright."""
        return upright(self.pixels, self.orientation).shape[:2]

    def compact(self) -> "Picture":
        """The usual photo as bytes, in a fifth of the memory. Others stay as they are."""
        may_shrink = self.bits == 8 and self.pixels.dtype != np.uint8 and self.pixels.shape[2] >= 3
        pixels = _opaque_bytes(self.pixels) if may_shrink else None
        return self if pixels is None else replace(self, pixels=pixels)

    def as_bytes(self, as_data: bool = False) -> Array | None:
        """Like `decoded`, for a picture whose bytes need no conversion. None for others."""
        is_plain = as_data or (self.primaries is None and not self.is_linear)
        if not is_plain or (pixels := self.compact().pixels).dtype != np.uint8:
            return None
        return upright(_without_equal_channels(pixels)[::-1], self.orientation)

    def decoded(self, as_data: bool = False) -> Image:
        """Upright, and without the channels that say nothing: grey has one, and opaque pictures no alpha.

        `as_data` gives the numbers as stored.
        """
        if (plain := self.as_bytes(as_data)) is not None:
            return np.divide(plain, np.float32(255), order="C", dtype=np.float32)
        colors = Colors(self.curves, self.primaries, self.is_linear, self.hdr)
        has_profile = self.curves is not None and not as_data
        if has_profile and (stored := self.as_bytes(as_data=True)) is not None:
            return _snapped(colors.to_srgb(stored))
        pixels = _as_floats(upright(self.pixels[::-1], self.orientation))
        color, alpha = _without_equal_channels(pixels[..., :3]), pixels[..., 3:]
        if self.alpha_mode == "NONE" or (alpha >= 1).all():
            alpha = alpha[..., :0]
        elif self.alpha_mode == "PREMUL":
            color = color / np.where(alpha > 0, alpha, np.float32(1))
        elif self.alpha_mode == "CHANNEL_PACKED":
            alpha = np.maximum(alpha, np.float32(1e-7))  # exactly 0 would mark the colour as hidden
        decoded = np.concatenate([color if as_data else colors.to_srgb(color), alpha], axis=2)
        return _snapped(np.ascontiguousarray(decoded))

    def as_map(self) -> Plane:
        """From 0 to 1, with transparent pixels counting as black."""
        planes = np.nan_to_num(self.decoded(as_data=True)).transpose(2, 0, 1)
        return np.clip(luminance(planes) * (planes[-1] if len(planes) in (2, 4) else 1), 0, 1)

    def as_used(self, channel: int | None, is_inverted: bool) -> "Picture":
        """One of the maps that it packs, or all of it for None. Its name says which, for a recipe."""
        if channel is None and not is_inverted:
            return self
        chosen = slice(3) if channel is None else slice(channel, channel + 1)
        pixels = _as_floats(self.pixels[..., chosen])
        if not pixels.size:  # an alpha that it lacks
            pixels = np.ones((*pixels.shape[:2], 1), np.float32)
        name = f"{self.name}\n{'' if channel is None else channel}"
        if is_inverted:
            pixels, name = 1 - pixels, f"{name}\n{INVERTED}"
        return replace(self, name=name, pixels=pixels)

    def described_by(self, header: Header) -> "Picture":
        """In the colours that its file declares, or else in sRGB, and with the lens that it names."""
        own = replace(self, focal_length=header.focal_length)
        if header.space == DATA:
            return own.as_data()
        colors, warning = declared_colors(header, self.name)
        return replace(own, colorspace=LINEAR if colors.is_linear else SRGB, warning=warning, **vars(colors))

    def as_data(self) -> "Picture":
        return replace(self, colorspace=NON_COLOR, is_linear=False, alpha_mode="CHANNEL_PACKED")


def decoded_maps(pictures: Mapping[str, Picture]) -> Maps:
    maps = Maps({role: picture.decoded(as_data=not holds_color(role)) for role, picture in pictures.items()})
    maps.is_directx = "normal" in pictures and is_named_directx(pictures["normal"].name)
    return maps


Source = TypeVar("Source")


@dataclass(frozen=True)
class MapUse(Generic[Source]):
    """How a file or an image serves as one of a material's maps."""

    source: Source
    channel: int | None = None
    is_inverted: bool = False  # as gloss is, for roughness


def parse_use(name: str) -> MapUse[str]:
    """From the name that `Picture.as_used` gives."""
    source, channel, inverted, *_ = [*name.split("\n"), "", ""]
    return MapUse(source, int(channel) if channel.isdigit() else None, inverted == INVERTED)


def read_uses(uses: Mapping[str, MapUse[Source]], read: Callable[[Source], Picture]) -> dict[str, Picture]:
    """By role. A source that packs several maps is read once."""
    pictures = {source: read(source) for source in dict.fromkeys(use.source for use in uses.values())}
    return {role: pictures[use.source].as_used(use.channel, use.is_inverted) for role, use in uses.items()}
