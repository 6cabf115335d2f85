"""From the core's values to an image file."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...core.arrays import Image
from ...core.transforms.color import color_count, srgb_to_linear
from .exr import encode_exr
from .picture import LINEAR, SRGB, Storage
from .png import encode_png
from .product import Product
from .staging import write_whole


@dataclass(frozen=True)
class Encoding:
    bits: int
    colorspace: str
    linearize: bool = False
    packed_alpha: bool = False

    @classmethod
    def like(cls, source: Storage, depth: str) -> "Encoding":
        bits = source.bits if depth == "auto" else int(depth)
        packed_alpha = source.alpha_mode == "CHANNEL_PACKED"
        if source.colorspace in (SRGB, LINEAR):
            return cls(bits, LINEAR if bits == 32 else SRGB, bits == 32, packed_alpha)
        # Other primaries stay in their own space, where linear values need floats.
        bits = 32 if source.is_linear and depth == "auto" else bits
        return cls(bits, source.colorspace, source.is_linear, packed_alpha)

    @classmethod
    def plain(cls, depth: str) -> "Encoding":
        """For sRGB colours that come from no picture."""
        return cls(32, LINEAR, linearize=True) if depth == "32" else cls(16 if depth == "16" else 8, SRGB)

    @property
    def _alpha_mode(self) -> str:
        if self.packed_alpha:
            return "CHANNEL_PACKED"
        return "PREMUL" if self.bits == 32 else "STRAIGHT"

    def write(self, image: Image, folder: Path, stem: str, recipe: str = "") -> Product:
        colors = color_count(image.shape[2])
        color, alpha = image[..., :colors], image[..., colors:]
        alpha_mode = self._alpha_mode
        if self.linearize:
            color = srgb_to_linear(color)
        if alpha.size and alpha_mode == "PREMUL":
            color = color * alpha
        image = np.concatenate([color, alpha], axis=2) if alpha.size else color
        name = f"{stem}.exr" if self.bits == 32 else f"{stem}.png"
        data = encode_exr(image, recipe) if self.bits == 32 else encode_png(image, self.bits, recipe)
        write_whole(folder / name, data)
        return Product(name, self.colorspace, alpha_mode if alpha.size else "NONE")
