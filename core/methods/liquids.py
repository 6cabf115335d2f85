"""Making a still or a run of frames into water or lava."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..inputs.maps import OTHER, Maps, Texture, color_of
from ..models.liquids.lava import Lava
from ..models.liquids.plates import Plates
from ..models.liquids.water import Water
from ..models.relief.maps import completed
from ..settings.canvas import Seeded
from ..settings.liquid import LiquidSettings
from ..settings.relief import ReliefSettings
from ..transforms.color import color_count
from ..transforms.edges import TILE

FOAM = f"{OTHER}foam"


def as_maps(texture: Texture) -> Maps:
    return texture if isinstance(texture, Maps) else Maps(color=texture)


@dataclass
class Liquid:
    """It learns from the first picture that it is given."""

    settings: LiquidSettings
    plates: Iterator[Plates] | None = None  # for each frame, if they move
    _water: Water | None = None
    _lava: Lava | None = None

    def _rng(self) -> np.random.Generator:
        return (self.settings if isinstance(self.settings, Seeded) else Seeded()).rng("crust")

    def finished(self, texture: Texture) -> Maps:
        """Water keeps any maps that the photo came with. Lava does if they say where it glows."""
        maps, colors = as_maps(texture), color_of(texture).transpose(2, 0, 1)
        own = {role: image.transpose(2, 0, 1) for role, image in maps.items()}
        count = color_count(len(colors))
        if self.settings.liquid == "water":
            self._water = self._water or Water.learn(colors)
            made = self._water.maps(colors, own[FOAM][0] if FOAM in own else None)
        elif "emission" in own:
            made = {}
        else:
            self._lava = self._lava or Lava.learn(colors[:count], self._rng())
            plates = next(self.plates) if self.plates else Plates.at_rest(colors.shape[1:], self._rng())
            made = self._lava.maps(colors, plates)
            made["color"] = np.concatenate([made["color"], colors[count:]])
            own = {role: made.get(role, planes) for role, planes in own.items() if role != "occlusion"}
            maps.is_directx = False
        derives = isinstance(self.settings, ReliefSettings) and self.settings.derive
        if not derives:
            made.pop("height", None)
        parts = completed(made | own, TILE, "auto") if derives else made | own
        maps.clear()
        maps.update({role: parts[role].transpose(1, 2, 0) for role in (*own, *parts)})
        return maps
