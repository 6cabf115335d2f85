"""From what the core returns to files: a colour map, a data map, or a material's whole set."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from ...core.arrays import Image
from ...core.inputs.maps import Maps, Texture, color_of, holds_color
from ...core.methods.liquids import Liquid, as_maps
from ...core.monitor import Monitor
from ...core.photo.cells import brick_length
from ...core.settings.animation import FluidSettings
from ...core.transforms.color import color_count
from ...core.transforms.thumbnail import thumbnail
from ..files.encoding import Encoding
from ..files.picture import NON_COLOR, Storage
from ..files.product import Product
from .request import Request
from .settings import FileSettings, MapSettings, UseSettings


def _brightness(image: Image) -> Image:
    return image[..., : color_count(image.shape[-1])].mean(-1, keepdims=True)


@dataclass
class Writer:
    request: Request[FileSettings]
    monitor: Monitor = field(default_factory=Monitor)  # which is shown each still
    _levels: tuple[float, float] | None = None

    @cached_property
    def _liquid(self) -> Liquid | None:
        """A fluid animation makes its own, since that must ride the flow."""
        settings = self.request.settings
        if not isinstance(settings, MapSettings) or isinstance(settings, FluidSettings):
            return None
        return None if settings.liquid == "none" else Liquid(settings)

    def _sources(self, role: str) -> list[Storage]:
        request = self.request
        keys = (
            request.photos
            if role == request.photo_role
            else [key for key in request.inputs if key.endswith(f".{role}")]
        )
        return list(map(request.image, keys))

    def encoding(self, role: str) -> Encoding:
        depth = self.request.settings.depth
        deepest = max(self._sources(role), key=lambda source: source.bits, default=None)
        if holds_color(role):
            return Encoding.like(deepest, depth) if deepest else Encoding.plain(depth)
        bits = (deepest.bits if deepest else 16) if depth == "auto" else int(depth)
        return Encoding(bits, NON_COLOR, packed_alpha=True)

    def main_map(self, texture: Texture) -> Image:
        """What the photo itself becomes."""
        settings, color = self.request.settings, color_of(texture)
        if not isinstance(settings, UseSettings) or settings.use_as == "color":
            return color
        return _brightness(color) if settings.use_as == "roughness" else self._as_height(_brightness(color))

    def maps(self, texture: Texture) -> Maps:
        """The images to write, by their role in a material."""
        settings = self.request.settings
        maps = as_maps(texture)
        if isinstance(settings, UseSettings) and settings.use_as != "color":
            return Maps({settings.use_as: self.main_map(maps)})
        if self._liquid:
            maps = self._liquid.finished(maps)
        own = self.request.photo_role
        for role in [role for role in maps if role != own]:  # the photo's own map comes first
            maps[role] = maps.pop(role)
        return maps

    def _as_height(self, grey: Image) -> Image:
        """Spread around one half, by the first picture's figures so that tiles and frames agree."""
        self._levels = self._levels or (float(grey.mean()), 8 * float(grey.std()) + 1e-6)
        return 0.5 + (grey - self._levels[0]) / self._levels[1]

    def write(self, maps: Maps, role: str, folder: Path, stem: str, has_recipe: bool = False) -> Product:
        encoding = self.encoding(role)
        recipe = (
            self.request.brief_recipe if encoding.bits == 32 else self.request.recipe
        )  # EXR has less room
        product = encoding.write(maps[role], folder, stem, recipe if has_recipe else "")
        return replace(product, role="normal_dx" if role == "normal" and maps.is_directx else role)

    def still(self, texture: Texture, folder: Path, ending: str = "") -> list[Product]:
        maps, products = self.maps(texture), []
        for number, role in enumerate(maps):
            stem = f"texture_{role}{ending}" if number else f"texture{ending}"
            products.append(self.write(maps, role, folder, stem, has_recipe=True))
        first = next(iter(maps.values()))
        if self.request.seeks_bricks:
            colors = first[..., : color_count(first.shape[-1])].transpose(2, 0, 1)
            products[0] = replace(products[0], brick_length=brick_length(colors))
        self.monitor.preview(lambda: thumbnail(first))
        return products
