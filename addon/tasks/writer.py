"""From what the core returns to files: a colour map, a data map, or a material's whole set."""

from dataclasses import dataclass, replace
from pathlib import Path

from ...core.arrays import Image
from ...core.inputs.maps import Maps, Texture
from ...core.jobs.derive import derive_maps
from ...core.transforms.color import color_count
from ..files.encoding import Encoding
from ..files.picture import NON_COLOR
from ..files.product import Product
from .request import Request
from .settings import FileSettings, MapSettings, UseSettings


def _brightness(image: Image) -> Image:
    return image[..., : color_count(image.shape[-1])].mean(-1, keepdims=True)


@dataclass
class Writer:
    request: Request[FileSettings]
    _levels: tuple[float, float] | None = None

    def encoding(self, role: str) -> Encoding:
        request, depth = self.request, self.request.settings.depth
        if role != "color":
            given = [request.image(key).bits for key in request.inputs if key.endswith(f".{role}")]
            return Encoding(max(given, default=16) if depth == "auto" else int(depth), NON_COLOR)
        if not request.photos:
            return Encoding.plain(depth)
        return Encoding.like(max(map(request.image, request.photos), key=lambda photo: photo.bits), depth)

    def maps(self, texture: Texture) -> Maps:
        """The images to write, by their role in a material."""
        settings = self.request.settings
        maps = texture if isinstance(texture, Maps) else Maps(color=texture)
        if isinstance(settings, UseSettings) and settings.use_as != "color":
            grey = _brightness(maps["color"])
            return Maps({settings.use_as: grey if settings.use_as == "roughness" else self._as_height(grey)})
        if isinstance(settings, MapSettings) and settings.derive:
            for role, image in derive_maps(maps["color"]).items():
                maps.setdefault(role, image)
        return maps

    def _as_height(self, grey: Image) -> Image:
        """Spread around one half, by the first picture's figures so that tiles and frames agree."""
        self._levels = self._levels or (float(grey.mean()), 8 * float(grey.std()) + 1e-6)
        return 0.5 + (grey - self._levels[0]) / self._levels[1]

    def write(self, maps: Maps, role: str, folder: Path, stem: str, recipe: str = "") -> Product:
        product = self.encoding(role).write(maps[role], folder, stem, recipe)
        return replace(product, role="normal_dx" if role == "normal" and maps.is_directx else role)

    def still(self, texture: Texture, folder: Path, ending: str = "") -> list[Product]:
        maps, products = self.maps(texture), []
        for number, role in enumerate(maps):
            stem = f"texture_{role}{ending}" if number else f"texture{ending}"
            products.append(self.write(maps, role, folder, stem, self.request.recipe))
        return products
