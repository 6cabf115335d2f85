"""Parting a picture into broad tone and detail, so that a hole or an edge can take detail from anywhere.

This evens nothing out: the tone is put back where it was.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ..arrays import Array, Plane, Planes
from .areas import spread
from .blocks import enlarged, padded_block_mean
from .histogram import thinned_places
from .smoothing import local_linear

_MOST_BLOCKS = 96
_MOST_CONTRAST = 2  # times the mean
_JOINING_POWER = 1.3  # above 1, so that the ramp ends without a kink
_FAINT = np.float32(0.004)  # Less contrast is noise.


def _smooth(planes: Planes, known: Array, sigma: float, fits: int = 1) -> Planes:
    """Fit a surface that runs level across unknown pixels. Each further fit follows a peak more closely."""
    block = max(1, int(sigma / 2.5), max(known.shape) // _MOST_BLOCKS)
    weight = padded_block_mean(known.astype(np.float32), block)
    sums = padded_block_mean(planes if known.all() else planes * known, block)
    means = sums / np.maximum(weight, np.float32(1e-6))
    smooth = np.zeros_like(means)
    for _ in range(fits):
        smooth += local_linear(means - smooth, max(1.0, sigma / block), weight)
    return enlarged(spread(smooth, np.minimum(1.5 * weight, 1)), block, known.shape)


@dataclass(frozen=True)
class Tone:
    """A picture is `mean + detail`, and its first `lit` channels are `mean + contrast * detail`."""

    mean: Planes
    contrast: Plane
    lit: int

    @classmethod
    def none(cls) -> "Tone":
        return cls(np.zeros((1, 1, 1), np.float32), np.ones((1, 1), np.float32), 0)

    @classmethod
    def of(cls, planes: Planes, known: Array, lit: int, sigma: float, fits: int) -> "Tone":
        """Contrast is measured, since shade lowers it with the brightness, and glare without."""
        mean = _smooth(planes, known, sigma, fits)
        sizes = _smooth(np.abs(planes[:1] - mean[:1]), known, sigma)[0] + _FAINT
        sizes /= sizes.take(thinned_places(known, 1 << 16)).mean()
        return cls(mean, sizes.clip(1 / _MOST_CONTRAST, _MOST_CONTRAST), lit)

    def join_edges(self, axes: list[int], band: int) -> None:
        """Lead the opposite edges along these axes to their mean, across a band on each side."""
        ramp = (1 - (np.arange(band, dtype=np.float32)[:, None] + 0.5) / band) ** _JOINING_POWER
        for planes, axis in product((self.mean, self.contrast[None]), axes):
            rows = np.moveaxis(planes, axis + 1, 1)
            half_step = (rows[:, -1:] - rows[:, :1]) / 2
            rows[:, :band] += half_step * ramp
            rows[:, -band:] -= half_step * ramp[::-1]

    def removed(self, planes: Planes) -> Planes:
        detail = planes - self.mean
        detail[: self.lit] /= self.contrast
        return detail

    def restore(self, detail: Planes) -> Planes:
        """Put the tone back, in place."""
        detail[: self.lit] *= self.contrast
        detail += self.mean
        return detail
