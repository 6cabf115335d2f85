"""Water, whose ripples are the photo's light and dark shapes."""

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Plane, Planes
from ...transforms.color import luminance
from ...transforms.fourier import blur, gaussian_gain, plane_of, spectrum_of
from ...transforms.relief import normal_map_of

# Widths as shares of the tile, each with its weight. Broad waves must be higher to be as steep.
_WAVES = ((1 / 450, 0.3), (1 / 170, 1.0), (1 / 70, 2.5))
_SWELL = 1 / 25  # of the tile; anything broader is level
_EVENED = 1 / 60  # of the tile: the width over which waves are made about equally strong
_SLOPE = 0.13  # the usual one
_HEIGHT_SPREAD = 0.1  # in the height map
_FOAM_HEIGHT = 1 / 1500  # of the tile
_ROUGHNESS, _FOAM_ROUGHNESS = 0.03, 0.6


def _waves(colors: Planes) -> Plane:
    grey = luminance(colors)
    side = math.sqrt(grey.size)
    level = gaussian_gain(grey.shape, _SWELL * side)
    gain = sum(weight * (gaussian_gain(grey.shape, max(1, width * side)) - level) for width, weight in _WAVES)
    waves = plane_of(spectrum_of(grey) * gain, grey.shape)
    # A photo's glints are far stronger than the ripples between them, which are just as steep.
    strength = blur(np.abs(waves), _EVENED * side)
    return waves / np.sqrt(strength.clip(0) + np.float32(0.1) * strength.mean() + np.float32(1e-6))


@dataclass(frozen=True)
class Water:
    depth: float  # pixels of relief for one unit of the waves
    spread: float  # of the waves

    @classmethod
    def learn(cls, colors: Planes) -> "Water":
        waves = _waves(colors)
        slope = np.hypot(*(waves - np.roll(waves, 1, axis) for axis in (0, 1)))
        return cls(_SLOPE / (float(slope.mean()) + 1e-4), float(waves.std()) + 1e-4)

    def maps(self, colors: Planes, foam: Plane | None) -> dict[str, Planes]:
        """Foam is rough and opaque, and stands a little above the water."""
        waves = _waves(colors)
        foam = np.zeros_like(waves) if foam is None else foam
        relief = waves * np.float32(self.depth) + foam * np.float32(_FOAM_HEIGHT * math.sqrt(foam.size))
        return {
            "height": np.clip(0.5 + waves * np.float32(_HEIGHT_SPREAD / self.spread), 0, 1)[None],
            "normal": normal_map_of(relief, 1),
            "roughness": (_ROUGHNESS + (_FOAM_ROUGHNESS - _ROUGHNESS) * foam)[None],
            "transmission": (1 - foam)[None],
        }
