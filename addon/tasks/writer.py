"""From what the core returns to files: a colour map, a data map, or a material's whole set."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from ... import core
from ...core.arrays import Array, Image
from ...core.inputs.maps import Texture
from ...core.transforms.relief import is_directx
from .base import Request
from .output import Encoding, Product
from .picture import NON_COLOR


def _brightness(image: Array) -> Array:
    return image[..., : 3 if image.shape[-1] > 2 else 1].mean(-1, keepdims=True)


@dataclass
class Writer:
    request: Request
    _levels: tuple[float, float] | None = None

    def encoding(self, role: str) -> Encoding:
        depth, pictures = self.request.values["depth"], self.request.pictures
        if role == "color":
            photos = [pictures[key] for key in self.request.photos]
            return (
                Encoding.like(max(photos, key=lambda photo: photo.bits), depth)
                if photos
                else Encoding.plain(depth)
            )
        given = [picture.bits for key, picture in pictures.items() if key.endswith(f".{role}")]
        return Encoding(max(given, default=16) if depth == "auto" else int(depth), NON_COLOR)

    def maps(self, texture: Texture) -> dict[str, Image]:
        """The images to write, by their role in a material."""
        maps = texture if isinstance(texture, dict) else {"color": texture}
        use = self.request.values.get("use_as", "color")
        if use != "color":
            return {
                use: _brightness(maps["color"])
                if use == "roughness"
                else self._as_height(_brightness(maps["color"]))
            }
        if self.request.values.get("derive"):
            maps = maps | {
                role: image for role, image in core.derive_maps(maps["color"]).items() if role not in maps
            }
        return maps

    def _as_height(self, grey: Image) -> Image:
        """Spread around one half, by the first picture's figures so that tiles and frames agree."""
        self._levels = self._levels or (float(grey.mean()), 8 * float(grey.std()) + 1e-6)
        return 0.5 + (grey - self._levels[0]) / self._levels[1]

    @cached_property
    def _is_directx(self) -> bool:
        """The result has the convention of the first normal map given, which shows it more surely."""
        given = [picture for key, picture in self.request.pictures.items() if key.endswith(".normal")]
        convention = self.request.values.get("normals", "auto")
        if not given or convention != "auto":
            return bool(given) and convention == "directx"
        return is_directx(2 * np.moveaxis(given[0].decoded(as_data=True), 2, 0)[:3] - 1)

    def write(self, role: str, image: Image, folder: Path, stem: str, recipe: str = "") -> Product:
        product = self.encoding(role).write(image, folder, stem, recipe)
        return replace(product, role="normal_dx" if role == "normal" and self._is_directx else role)

    def still(self, texture: Texture, folder: Path, ending: str = "") -> list[Product]:
        return [
            self.write(
                role,
                image,
                folder,
                f"texture_{role}{ending}" if number else f"texture{ending}",
                self.request.recipe,
            )
            for number, (role, image) in enumerate(self.maps(texture).items())
        ]
