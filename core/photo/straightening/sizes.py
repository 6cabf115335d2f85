"""The sizes of the stones that joints enclose. In perspective their areas grow as the cube of nearness."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Field
from ...transforms.masks import component_labels, dilated
from .sketch import Sketch, centred, dot

_STONE = 0.4  # the chance of a joint below which a pixel is stone
_SMALLEST = 16  # pixels; less is a speck in a joint
_FEWEST = 12
_INDEPENDENT = 150  # More stones add no certainty, since no real ground is quite uniform.
_LEAST_VARIANCE = 0.05  # of the logarithms of areas, even among equal stones
_LEAST_DEPTH = 0.2


@dataclass(frozen=True)
class Sizes:
    places: Field
    logs: Array  # of the areas

    @classmethod
    def of(cls, sketch: Sketch) -> "Sizes":
        is_stone = sketch.joints < _STONE
        labels = component_labels(is_stone).ravel() + 1
        areas, places = np.bincount(labels), centred(sketch.shape).ravel()
        sums = np.bincount(labels, places.real) + 1j * np.bincount(labels, places.imag)
        is_whole = (areas >= _SMALLEST) & (np.bincount(labels, dilated(sketch.weight < 1).ravel()) == 0)
        is_whole[0] = False
        return cls(sums[is_whole] / areas[is_whole], np.log(areas[is_whole]))

    def evidence(self, tilt: complex) -> float:
        """Return the log likelihood of the sizes under a tilt, over that under none."""
        if len(self.logs) < _FEWEST:
            return 0
        # Each pixel votes for its stone, since the smallest stones are missed where they are far.
        weights = np.exp(self.logs) / np.exp(self.logs).sum()
        true = self.logs - 3 * np.log(np.maximum(1 + dot(tilt, self.places), _LEAST_DEPTH))
        seen, flat = ((weights * (logs - (weights * logs).sum()) ** 2).sum() for logs in (self.logs, true))
        count = min(1 / (weights**2).sum(), _INDEPENDENT)
        return float(count / 2 * np.log((seen + _LEAST_VARIANCE) / (flat + _LEAST_VARIANCE)))
