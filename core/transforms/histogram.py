"""Histogram matching (Peyré 2009, equation 19) through a lookup table instead of a full sort."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Array

_MOST_SAMPLES = 16384
_TABLE_SIZE = 4096

# Closer together in the tails, where the rare large coefficients that draw edges are.
RANKS = (1 - np.cos(np.linspace(0, np.pi, 257))) / 2


def thinned(values: Array, most: int = _MOST_SAMPLES) -> Array:
    """Evenly spread samples along the last axis, by a stride that cannot lock on to columns."""
    count = values.shape[-1]
    stride = max(1, -(-count // most))
    while math.gcd(stride, count) > 1:
        stride += 1
    return values[..., ::stride]


def quantiles(values: Array, ranks: Array = RANKS) -> Array:
    ordered = np.sort(values, axis=None)
    position = np.clip(ranks * ordered.size - 0.5, 0, ordered.size - 1)
    below = position.astype(np.intp)
    above = np.minimum(below + 1, ordered.size - 1)
    return ordered[below] + (position - below) * (ordered[above] - ordered[below])


def look_up(values: Array, knots: Array, targets: Array, size: int = _TABLE_SIZE) -> Array:
    """`np.interp(values, knots, targets)`, with the values rounded to `size` levels."""
    low, span = float(knots[0]), float(knots[-1] - knots[0])
    if span < 1e-20:
        return np.full(values.shape, targets[len(targets) // 2], np.float32)
    table = np.interp(np.linspace(low, low + span, size), knots, targets).astype(np.float32)
    position = values - np.float32(low - span / (2 * size - 2))
    position *= np.float32((size - 1) / span)
    return table.take(position.astype(np.intp), mode="clip")


@dataclass(frozen=True)
class Marginal:
    """A distribution of values, held as its quantiles at `RANKS`."""

    quantiles: Array

    @classmethod
    def of(cls, values: Array) -> "Marginal":
        return cls(quantiles(thinned(values.ravel(), 4 * _MOST_SAMPLES)))

    def impose(self, values: Array, levels: int = _TABLE_SIZE) -> Array:
        """The nearest array that has this distribution."""
        sample = thinned(values.ravel())
        # A small sample's extremes are not as rare as the distribution's.
        ranks = np.clip(RANKS, 0.5 / sample.size, 1 - 0.5 / sample.size)
        targets = np.interp(ranks, RANKS, self.quantiles)
        return look_up(values, quantiles(sample, ranks), targets, levels)
