"""Choosing each patch: one that fits its surroundings, from a part of the photo that is not worn out."""

from collections import Counter, deque
from dataclasses import dataclass, field

import numpy as np

from ...arrays import Array, Image, Shape
from .source import Source, off_grid, window_sums

_FINALISTS = 3
_WEAR = 0.15  # each use of an area raises its price by about this share
_LARGEST_PIECE = 0.3  # of the photo; a patch that simply carries on its neighbour always fits best
_BLAND = 0.7
_FLOOR = 0.02  # so that wear counts even against a perfect fit


@dataclass
class Picker:
    source: Source
    rng: np.random.Generator
    keeps_grid: bool = True
    uses: Array = field(init=False)
    _shift_areas: Counter[tuple[int, int]] = field(default_factory=Counter)
    _spent_shifts: deque[tuple[int, int]] = field(default_factory=lambda: deque(maxlen=16))
    _bland: dict[Shape, Array] = field(default_factory=dict)
    _fits: dict[Shape, Array] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.uses = np.zeros(self.source.unusable.shape, np.float32)

    def fits(self, shape: Shape) -> Array:
        if shape not in self._fits:
            self._fits[shape] = self.source.fits(shape)
        return self._fits[shape]

    def window_means(self, plane: Array, shape: Shape) -> Array:
        """Of a coarse plane, at each corner where a patch could start."""
        (height, width), coarse = self.fits(shape).shape, self.source.coarse_shape(shape)
        return window_sums(plane, coarse)[:height, :width] / (coarse[0] * coarse[1])

    def _blandness(self, shape: Shape) -> Array:
        """Bland patches are near to everything, and would take over if they were not dearer."""
        if shape not in self._bland:
            energy = self.window_means(self.source.energy, shape)
            self._bland[shape] = (0.5 + 0.5 * energy / (energy.mean() + 1e-9)) ** -_BLAND
        return self._bland[shape]

    def pick(
        self, wanted: Image, weight: Array, target: tuple[int, int], misfit: Array | float = 0
    ) -> tuple[int, int]:
        """The source's corner for a patch that goes to `target`. `misfit` adds to each corner's cost."""
        fits, factor = self.fits(weight.shape), self.source.factor
        height, width = fits.shape
        wear = self.window_means(self.uses, weight.shape)
        price = np.exp(_WEAR * np.minimum(wear - wear[fits].min(), 50)) * (
            1 + 0.05 * self.rng.random(fits.shape)
        )
        price *= self._blandness(weight.shape)
        extra = np.broadcast_to(misfit + _FLOOR, fits.shape)
        surcharge = off_grid(
            np.arange(height)[:, None] * factor - target[0], np.arange(width) * factor - target[1]
        )
        costs = np.where(
            fits,
            (self.source.distances(wanted, weight)[:height, :width] + extra)
            * price
            * surcharge**self.keeps_grid,
            np.inf,
        )
        for down, right in self._spent_shifts:
            row, column = (target[0] + down) // factor, (target[1] + right) // factor
            costs[max(0, row - 1) : max(0, row + 3), max(0, column - 1) : max(0, column + 3)] += 1e3
        finalists: list[tuple[int, int]] = []
        while len(finalists) < _FINALISTS and np.isfinite(costs.min()):
            row, column = divmod(int(costs.argmin()), width)
            finalists.append((row, column))
            costs[max(0, row - 2) : row + 3, max(0, column - 2) : column + 3] = np.inf
        coarse = np.array(finalists)
        if not weight.any():
            return finalists[0][0] * factor, finalists[0][1] * factor
        corners, distances = self.source.refined(
            coarse, wanted, weight, np.array(target) if self.keeps_grid else None, self.rng
        )
        row, column = corners[((distances + extra[tuple(coarse.T)]) * price[tuple(coarse.T)]).argmin()]
        return int(row), int(column)

    def wear(self, corner: tuple[int, int], shape: Shape, amount: float = 1) -> None:
        (top, left), (height, width) = np.array(corner) // self.source.factor, self.source.coarse_shape(shape)
        self.uses[top : top + height, left : left + width] += amount

    def count_piece(self, corner: tuple[int, int], target: tuple[int, int], area: int) -> None:
        shift = corner[0] - target[0], corner[1] - target[1]
        self._shift_areas[shift] += area
        if self._shift_areas[shift] > _LARGEST_PIECE * self.source.pixels[..., 0].size:
            self._spent_shifts.append(shift)
