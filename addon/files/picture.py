"""Pixels as Blender holds them, and as the core wants them: sRGB-encoded, straight alpha, top row first.

Working on encoded values makes an 8-bit, a 16-bit and a float copy of a photo give the same texture.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Array, Image, Plane
from ...core.transforms.color import linear_to_srgb, luminance

SRGB, NON_COLOR, LINEAR = "sRGB", "Non-Color", "Linear Rec.709"


def _snapped(image: Image) -> Image:
    """Values that were once bytes, exactly so again. Synthesis magnifies the smallest rounding error."""
    levels = np.rint(image * 255)
    with np.errstate(invalid="ignore"):
        were_bytes = levels.max() > 8 and np.abs(image * 255 - levels).max() < 0.2
    return levels / np.float32(255) if were_bytes else image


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
    pixels: Array  # (height, width, channels), bottom row first

    def decoded(self, as_data: bool = False) -> Image:
        """Without the channels that say nothing: grey has one, and opaque pictures have no alpha.

        `as_data` gives a float file's numbers as stored.
        """
        pixels = self.pixels[::-1]
        color, alpha = pixels[..., :3], pixels[..., 3:]
        if (color[..., 1:] == color[..., :1]).all():
            color = color[..., :1]
        if self.alpha_mode == "NONE" or (alpha >= 1).all():
            alpha = alpha[..., :0]
        elif self.alpha_mode == "PREMUL":
            color = color / np.where(alpha > 0, alpha, np.float32(1))
        elif self.alpha_mode == "CHANNEL_PACKED":
            alpha = np.maximum(alpha, np.float32(1e-7))  # exactly 0 would mark the colour as hidden
        encode = self.is_linear and not (as_data and self.bits != 16)
        return _snapped(np.concatenate([linear_to_srgb(color) if encode else color, alpha], axis=2))

    def as_map(self) -> Plane:
        """From 0 to 1 as it is displayed, with transparent pixels counting as black."""
        planes = np.nan_to_num(self.decoded(as_data=True)).transpose(2, 0, 1)
        return np.clip(luminance(planes) * (planes[-1] if len(planes) in (2, 4) else 1), 0, 1)

    def channel(self, index: int | None) -> "Picture":
        """One map of a picture that packs several, or all of it for None. A recipe keeps its name."""
        if index is None:
            return self
        name, is_linear = f"{self.name}\n{index}", self.is_linear and index < 3
        return replace(self, name=name, pixels=self.pixels[..., [index]], is_linear=is_linear)
