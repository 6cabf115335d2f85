"""Placements for a photo that is larger than the tile: it is wrapped around the torus until it meets itself.

That takes the fewest seams, and no feature can stand twice. For variety the photo may also be parted into
two strips that slide along each other.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Planes, Shape
from ...transforms.masks import window_sums
from .quilt import Corner, read
from .search import CUT_SHARE
from .slot import BAND_SHARE
from .source import Source

STEP = 1 - BAND_SHARE + 0.02  # of a window's side, from one to the next; the rest overlaps
_LEAST_OVERLAP = 0.08  # of the tile
_UNUSABLE = 0.03  # for each pixel that other pieces must then fill
_LEAST_SLIDE = 0.15  # of the tile

# Each window's corner, and its middle in the source if that is known.
Placements = list[tuple[Corner, complex | None]]


def window_starts(length: int, side: int, overlap: int) -> list[int]:
    """Of windows around a torus. The last reaches `overlap` pixels on to the first."""
    last = length + overlap - side
    count = max(2, int(np.ceil(last / (side * STEP))) + 1)
    return np.rint(np.linspace(0, last, count)).astype(int).tolist()


def grid_placements(grid: Shape, shape: Shape) -> Placements:
    tops, lefts = (window_starts(grid[axis], shape[axis], int(BAND_SHARE * shape[axis])) for axis in (0, 1))
    return [((top, left), None) for top in tops for left in lefts]


def _drawn(costs: Array, rng: np.random.Generator) -> int:
    """One of the lowest, so that seeds differ."""
    finite = costs[np.isfinite(costs)]
    return int((costs - 0.4 * (finite.std() + 1e-6) * rng.gumbel(size=costs.shape)).argmin())


@dataclass(frozen=True)
class Wrapping:
    source: Source
    grid: Shape  # of the tile
    shape: Shape  # of a window

    def _overlap(self, axis: int) -> int:
        """With itself, or 0 if the photo is too short for that."""
        overlap = min(self.source.extent[axis] - self.grid[axis] - 2, int(BAND_SHARE * self.shape[axis]))
        return overlap if overlap > _LEAST_OVERLAP * self.grid[axis] else 0

    @property
    def axes(self) -> list[int]:
        return [axis for axis in (0, 1) if self._overlap(axis)]

    def _starts(self, axis: int) -> list[int]:
        overlap = self._overlap(axis) or int(BAND_SHARE * self.shape[axis])
        return window_starts(self.grid[axis], self.shape[axis], overlap)

    def _origin(self, oddness: float, rng: np.random.Generator) -> Corner:
        """The corner of a part of the photo whose opposite edges agree."""
        source = self.source
        features, usable, oddity = (
            values[..., : source.extent[0], : source.extent[1]]
            for values in (source.features, source.usable, source.oddity)
        )
        span = [min(source.extent[axis], self._starts(axis)[-1] + self.shape[axis]) for axis in (0, 1)]
        costs = window_sums(oddness * oddity + _UNUSABLE * ~usable, tuple(span))
        for axis in self.axes:
            mismatch = ((features - np.roll(features, -self.grid[axis], axis + 1)) ** 2).sum(0)
            mismatch = np.where(usable & np.roll(usable, -self.grid[axis], axis), mismatch, 1.0)
            strip = tuple(self._overlap(axis) if at == axis else span[at] for at in (0, 1))
            costs += window_sums(mismatch, strip)[: len(costs), : costs.shape[1]] * CUT_SHARE / strip[axis]
        return divmod(_drawn(costs, rng), costs.shape[1])

    def _slide(self, origin: Corner, axis: int, rng: np.random.Generator) -> int:
        """How far the second strip slides along `axis`, so that it fits the first on both sides."""
        across, length = 1 - axis, self.grid[axis]
        depth, second = self._overlap(across), self._starts(across)[-1]

        def spectrum(start: int) -> Planes:
            corner = (origin[0] + start * axis, origin[1] + start * across)
            band = read(self.source.features, corner, (depth, length) if axis else (length, depth))
            return np.fft.rfft(band, axis=axis + 1)

        meeting = spectrum((second + self.shape[across] - depth) // 2)
        product = np.abs(meeting) ** 2 + spectrum(0) * spectrum(self.grid[across]).conj()
        costs = -np.fft.irfft(product.sum((0, across + 1)), length)
        distances = np.minimum(np.arange(length), length - np.arange(length))
        return _drawn(np.where(distances >= _LEAST_SLIDE * length, costs, np.inf), rng)

    def placements(self, sliding: int | None, oddness: float, rng: np.random.Generator) -> Placements:
        """In one piece, or as two strips that slide along the axis `sliding`."""
        top, left = origin = self._origin(oddness, rng)
        slide = 0 if sliding is None else self._slide(origin, sliding, rng)
        corners = [(row, column) for row in self._starts(0) for column in self._starts(1)]
        if sliding == 0:
            corners.sort(key=lambda corner: corner[1])
        placements: Placements = []
        for row, column in corners:
            middle = complex(left + column + self.shape[1] // 2, top + row + self.shape[0] // 2)
            is_in_photo = middle.imag < self.source.extent[0] and middle.real < self.source.extent[1]
            down = slide if sliding == 0 and column == corners[-1][1] else 0
            right = slide if sliding == 1 and row == corners[-1][0] else 0
            placements.append(((row + down, column + right), middle if is_in_photo else None))
        return placements
