"""A way in which a surface may repeat, and the picture that it then leads one to expect."""

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Field, Plane, Planes, Shape
from ...transforms.points import Linear, at_pixels
from .sketch import Sketch

LATTICE, ROWS, PLANKS = "lattice", "rows", "planks"
_GROUPS = 4  # of rows, and of columns; a repeat is foretold by the other groups
_STRIPS = 8  # that stand for columns along planks
_LEAST_BINS = 6  # along a step
_UNSEEN = np.float32(0.5)  # samples of nothing in each bin, so that an empty one predicts nothing


@dataclass(frozen=True)
class Repeat:
    """A lattice repeats along both steps. Rows run along the first, and repeat along the second.

    Planks run along the first too, but have any widths: their second step spans the picture.
    """

    kind: str
    steps: Linear

    @property
    def period(self) -> float:
        """The shortest step along which it changes."""
        return min(abs(self.steps.first) if self.kind == LATTICE else math.inf, abs(self.steps.second))

    def folded(self, places: Field, bin_side: float) -> "Folding":
        """Lay all repeats on one, which is parted into bins of about this side."""
        in_steps = self.steps.inverse(places)
        down = max(_LEAST_BINS, round(abs(self.steps.second) / bin_side))
        across = max(_LEAST_BINS, round(abs(self.steps.first) / bin_side)) if self.kind == LATTICE else 1
        row, bin_row = np.divmod(np.floor(in_steps.imag * down).astype(np.int32), down)
        column, bin_column = np.divmod(np.floor(in_steps.real * across).astype(np.int32), across)
        return Folding(self, (down, across), bin_row * across + bin_column, row, column)

    def expected(self, sketch: Sketch, places: Field, bin_side: float) -> Planes:
        """Return what the other repeats show at each of a sketch's pixels, which lie at these places."""
        folding = self.folded(places, bin_side)
        count, values = np.prod(folding.shape), np.concatenate([sketch.planes, [sketch.weight]])
        keys = (folding.rows % _GROUPS * _GROUPS + folding.columns % _GROUPS) * count + folding.bins
        sums = np.array([np.bincount(keys.ravel(), plane.ravel(), _GROUPS**2 * count) for plane in values])
        others = sums.astype(np.float32).reshape(len(values), _GROUPS, _GROUPS, count)
        # A line that runs along a row must not pass for a repeat, so a place's whole row is left out.
        by_row, by_column = self.kind != PLANKS, self.kind != ROWS
        others = others.sum(1, keepdims=True) - by_row * others
        others = others.sum(2, keepdims=True) - by_column * others
        return at_pixels(others[:-1] / (others[-1] + _UNSEEN), keys) * sketch.weight


def rows_along(unit: complex, period: float) -> Repeat:
    return Repeat(ROWS, Linear(period, 1j * period).times(unit))


def planks_along(unit: complex, shape: Shape) -> Repeat:
    span = math.hypot(*shape)
    return Repeat(PLANKS, Linear(span / _STRIPS, 1j * span).times(unit))


@dataclass(frozen=True)
class Folding:
    repeat: Repeat
    shape: Shape  # of one repeat, in bins
    bins: Array  # the flat number of each place's bin
    rows: Array  # of each place's repeat
    columns: Array

    def mean(self, values: Array, weight: Plane) -> Planes:
        """Return the mean repeat of values that are weighted already, a little blurred."""
        count = np.prod(self.shape)
        sums = np.array([np.bincount(self.bins.ravel(), one.ravel(), count) for one in (*values, weight)])
        sums = sums.astype(np.float32).reshape(-1, *self.shape)
        for axis in (1, 2):
            sums = 4 * sums + np.roll(sums, 1, axis) + np.roll(sums, -1, axis)
        return sums[:-1] / (sums[-1] + _UNSEEN)

    def slopes(self, mean: Planes) -> Field:
        """Return the gradient of a mean repeat, in the picture's directions and pixels."""
        down, across = ((np.roll(mean, -1, at) - np.roll(mean, 1, at)) * mean.shape[at] / 2 for at in (1, 2))
        inverse = self.repeat.steps.inverse
        along_rows = across * np.float32(inverse.first.real) + down * np.float32(inverse.first.imag)
        along_columns = across * np.float32(inverse.second.real) + down * np.float32(inverse.second.imag)
        return along_rows + np.complex64(1j) * along_columns
