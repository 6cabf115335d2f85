"""Histogram matching (Peyré 2009, equation 19) through a lookup table instead of a full sort."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..parallel import for_strips

_MOST_SAMPLES = 8192
_TABLE_SIZE = 4096

# Closer together in the tails, where the rare large coefficients that draw edges are.
RANKS = (1 - np.cos(np.linspace(0, np.pi, 257))) / 2


def _stride(count: int, most: int) -> int:
    """One that cannot lock on to columns."""
    stride = max(1, -(-count // most))
    while math.gcd(stride, count) > 1:
        stride += 1
    return stride


def thinned(values: Array, most: int = _MOST_SAMPLES) -> Array:
    """Evenly spread samples along the last axis."""
    return values[..., :: _stride(values.shape[-1], most)]


def thinned_places(mask: Array, most: int) -> Array:
    """Flat indices of about `most` of a mask's pixels, without a list of them all."""
    count = np.count_nonzero(mask)
    if 2 * count < mask.size:
        return thinned(np.flatnonzero(mask), most)
    stride = _stride(mask.size, most * mask.size // count)
    return np.flatnonzero(mask.ravel()[::stride]) * stride


def ramp(values: Array, start: float, end: float) -> Array:
    """Return 0 for values at `start`, 1 for those at `end`, and no more or less beyond them."""
    return np.clip((values - start) / (end - start), 0, 1)


def smoothstep(share: Array | float) -> Array:
    """Return 0 up to a share of 0 and 1 from a share of 1, with no kink at either."""
    clipped = np.clip(np.asarray(share), 0, 1)
    return clipped * clipped * (3 - 2 * clipped)


def quantiles(values: Array, ranks: Array = RANKS) -> Array:
    """Return them to 16 bits of the values' range. Such integers sort in linear time, in any numpy."""
    low = values.min()
    step = max(float(values.max() - low), 1e-20) / 65535
    ordered = np.sort(np.rint((values - low) / step).astype(np.uint16), axis=None, kind="stable")
    return low + step * np.interp(ranks * ordered.size - 0.5, np.arange(ordered.size), ordered)


@dataclass(frozen=True)
class Curve:
    """A function like `np.interp`, read from a table with its argument rounded to the table's size."""

    table: Array
    start: np.float32
    rate: np.float32

    @classmethod
    def through(cls, knots: Array, targets: Array, size: int = _TABLE_SIZE) -> "Curve":
        low, span = float(knots[0]), float(knots[-1] - knots[0])
        if span < 1e-20:
            return cls(np.full(1, targets[len(targets) // 2], np.float32), np.float32(0), np.float32(0))
        step = span / (size - 1)
        table = np.interp(low + step * np.arange(size), knots, targets).astype(np.float32)
        return cls(table, np.float32(low - step / 2), np.float32(1 / step))

    def __call__(self, values: Array, out: Array | None = None) -> Array:
        flat = values.ravel()
        result = np.empty(values.size, np.float32) if out is None else out.reshape(-1)

        def look_up(run: slice) -> None:
            position = flat[run] - self.start
            position *= self.rate
            self.table.take(position.astype(np.intp), mode="clip", out=result[run])

        for_strips(look_up, values.size, 1)
        return result.reshape(values.shape)


@dataclass(frozen=True)
class Marginal:
    """A distribution of values, held as its quantiles at `RANKS`."""

    quantiles: Array

    @classmethod
    def of(cls, values: Array) -> "Marginal":
        return cls(quantiles(thinned(values.ravel(), 8 * _MOST_SAMPLES)))

    @property
    def interquartile_range(self) -> float:
        return float(np.ptp(np.interp((0.25, 0.75), RANKS, self.quantiles)))

    def matcher(self, values: Array, levels: int = _TABLE_SIZE) -> Curve:
        """The rising curve that gives these values this distribution."""
        sample = thinned(values.ravel(), max(_MOST_SAMPLES, levels))
        # A small sample's extremes are not as rare as the distribution's.
        ranks = np.clip(RANKS, 0.5 / sample.size, 1 - 0.5 / sample.size)
        targets = np.interp(ranks, RANKS, self.quantiles)
        return Curve.through(quantiles(sample, ranks), targets, levels)

    def impose(self, values: Array, levels: int = _TABLE_SIZE, in_place: bool = False) -> Array:
        """The nearest array that has this distribution."""
        return self.matcher(values, levels)(values, values if in_place else None)
