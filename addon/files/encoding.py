"""From the core's values to an image file."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...core.arrays import Array, Image
from ...core.transforms.color import color_count, srgb_to_linear
from .exr import encode_exr
from .headers.header import DATA, LINEAR_REC709
from .picture import LINEAR, NON_COLOR, SRGB, Picture, Storage
from .png import encode_png
from .primaries import converted
from .product import Product
from .staging import write_whole

_INTEROP_NAMES = {LINEAR: LINEAR_REC709, NON_COLOR: DATA}


@dataclass(frozen=True)
class Encoding:
    bits: int
    colorspace: str
    linearize: bool = False
    packed_alpha: bool = False
    primaries: Array | None = None  # from Rec. 709 to those of `colorspace`

    @classmethod
    def like(cls, source: Storage, depth: str) -> "Encoding":
        bits = source.bits if depth == "auto" else int(depth)
        packed_alpha = source.alpha_mode == "CHANNEL_PACKED"
        if bits == 32 and isinstance(source, Picture) and source.home_space and source.primaries is not None:
            return cls(bits, source.home_space, True, packed_alpha, np.linalg.inv(source.primaries))
        if source.colorspace in (SRGB, LINEAR):
            return cls(bits, LINEAR if bits == 32 else SRGB, bits == 32, packed_alpha)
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
        if self.primaries is not None:
            color = converted(color, self.primaries)
        if alpha.size and alpha_mode == "PREMUL":
            color = color * alpha
        image = np.concatenate([color, alpha], axis=2) if alpha.size else color
        name = f"{stem}.exr" if self.bits == 32 else f"{stem}.png"
        if self.bits == 32:
            data = encode_exr(image, recipe, _INTEROP_NAMES.get(self.colorspace, ""))
        else:
            data = encode_png(image, self.bits, recipe)
        write_whole(folder / name, data)
        return Product(name, self.colorspace, alpha_mode if alpha.size else "NONE")
