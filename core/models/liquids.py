"""The maps that make a picture water or lava. Its levels are learned once, so that frames agree."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Plane, Planes
from ..transforms.color import color_count, luminance
from ..transforms.fourier import gaussian_gain, plane_of, spectrum_of
from ..transforms.histogram import thinned
from ..transforms.relief import normal_map_of

_RIPPLE, _SWELL = 1 / 500, 1 / 40  # the narrowest and widest waves, as shares of the tile
_SLOPE = 0.16  # the usual one


def _waves(grey: Plane) -> Plane:
    side = math.sqrt(grey.size)
    gain = gaussian_gain(grey.shape, max(1, _RIPPLE * side)) + gaussian_gain(grey.shape, 3 * _RIPPLE * side)
    return plane_of(spectrum_of(grey) * (gain - 2 * gaussian_gain(grey.shape, _SWELL * side)), grey.shape)


def _heat(colors: Planes) -> Plane:
    """Embers are red and hotter lava is yellow, while rock is dark or grey."""
    red, green, blue = colors[:3] if len(colors) > 2 else colors[[0, 0, 0]]
    warmth = np.maximum(4 * (red - blue), 10 * (np.minimum(red, green) - 0.85))  # white heat counts too
    return (0.65 * red + 0.35 * green) * np.clip(warmth, 0, 1)


@dataclass(frozen=True)
class Liquid:
    depth: float  # pixels of relief for one unit of brightness
    coolest: float  # the heat at which it starts to glow
    hottest: float

    @classmethod
    def learn(cls, colors: Planes) -> "Liquid":
        waves = _waves(luminance(colors))
        slope = np.hypot(*(waves - np.roll(waves, 1, axis) for axis in (0, 1)))
        low, high = np.quantile(thinned(_heat(colors).ravel()), (0.15, 0.98))
        coolest = max(float(low), 0.2)
        return cls(_SLOPE / (float(slope.mean()) + 1e-4), coolest, max(float(high), coolest + 0.2))

    def _normals(self, height: Plane) -> Planes:
        return normal_map_of(height, self.depth)

    def water(self, colors: Planes) -> dict[str, Planes]:
        waves = _waves(luminance(colors))
        return {"normal": self._normals(waves), "roughness": np.full((1, *waves.shape), 0.06, np.float32)}

    def lava(self, colors: Planes) -> dict[str, Planes]:
        """The cool crust stands above the melt, and is rougher."""
        heat = np.clip((_heat(colors) - self.coolest) / (self.hottest - self.coolest), 0, 1)
        glow = np.sqrt(heat * heat * (3 - 2 * heat))
        return {
            "normal": self._normals(-_waves(luminance(colors))),
            "roughness": (0.9 - 0.35 * glow)[None],
            "emission": colors[: color_count(len(colors))] * glow,
        }
