"""A tile of upright pieces.

A photo that is larger than the tile is wrapped around it until it meets itself. That takes the fewest seams,
and no feature can stand twice. For variety it may also be parted into two strips that slide along each other.
"""

import math
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np

from ....arrays import Array, Planes, Shape
from ....monitor import Monitor
from ....photo.photo import Photo
from ....transforms.masks import window_sums
from ....transforms.origins import Origins
from ....transforms.points import middle_of
from ....transforms.torus import Corner, read
from .. import parameters as tuning
from ..cover import cover
from ..slot import Slot
from ..source import Source, largest_usable_window, plan_factor
from .sheet import Sheet, in_phase, window_starts


def window_for(photo: Photo, tile: Shape, piece_size: float) -> Shape:
    """Return the pixels of a window whose sides are about the share `piece_size` of the photo's."""
    sides = [piece_size * side for side in photo.shape]
    axis = photo.pattern.row_axis if photo.pattern else None
    if axis is not None and photo.wraps[axis] and piece_size >= tuning.wrapped_piece_size:
        sides[axis] = photo.shape[axis]  # A window must reach from one joint to another.
    wanted = (int(min(side, tuning.largest_window * whole)) for side, whole in zip(sides, tile, strict=True))
    return largest_usable_window(photo.usable, tuple(wanted))


def _drawn(costs: Array, rng: np.random.Generator) -> int:
    """Return the flat number of one of the lowest costs."""
    spread = costs[np.isfinite(costs)].std() + 1e-6
    return int((costs - tuning.draw_noise * spread * rng.gumbel(size=costs.shape)).argmin())


@dataclass(frozen=True)
class _Wrapping:
    source: Source
    grid: Shape  # of the tile
    window: Shape

    def _overlap(self, axis: int) -> int:
        """Return how far the photo overlaps itself, or 0 if it is too short for that."""
        overlap = min(self.source.extent[axis] - self.grid[axis] - 2, int(tuning.band * self.window[axis]))
        return overlap if overlap > tuning.least_overlap * self.grid[axis] else 0

    @property
    def axes(self) -> list[int]:
        return [axis for axis in (0, 1) if self._overlap(axis)]

    def _starts(self, axis: int) -> list[int]:
        return window_starts(self.grid[axis], self.window[axis], self._overlap(axis) or None)

    def _starts_from(self, origin: Corner, axis: int) -> list[int]:
        """Where the photo ends before the tile does, more windows share the rest and overlap both ends."""
        starts, side = self._starts(axis), self.window[axis]
        end = self.source.extent[axis] - origin[axis]
        within, rest = [start for start in starts if start + side // 2 < end], self.grid[axis] - end
        if within == starts or rest <= 0:
            return starts
        count = math.ceil(rest / (side * tuning.window_step))
        return within + [round(end + rest * (number + 0.5) / count - side / 2) for number in range(count)]

    def corner_costs(self, oddity_price: float) -> Array:
        """Return the cost of starting at each corner in the photo. It is low where opposite edges agree."""
        source, (height, width) = self.source, self.source.extent
        features, usable = source.features[:, :height, :width], source.usable[:height, :width]
        span = [min(source.extent[axis], self._starts(axis)[-1] + self.window[axis]) for axis in (0, 1)]
        prices = oddity_price * source.oddity[:height, :width] + tuning.left_bare_cost * ~usable
        costs = window_sums(prices, tuple(span))
        for axis in self.axes:
            mismatch = ((features - np.roll(features, -self.grid[axis], axis + 1)) ** 2).sum(0)
            mismatch = np.where(usable & np.roll(usable, -self.grid[axis], axis), mismatch, 1.0)
            strip = tuple(self._overlap(axis) if at == axis else span[at] for at in (0, 1))
            sums = window_sums(mismatch, strip)[: len(costs), : costs.shape[1]]
            costs += sums * tuning.cut_share / strip[axis]
        return costs

    def _slide(self, origin: Corner, axis: int, rng: np.random.Generator) -> int:
        """Return how far the second strip slides along `axis`, so that it fits the first on both sides."""
        across, length = 1 - axis, self.grid[axis]
        depth, second = self._overlap(across), self._starts(across)[-1]

        def spectrum(start: int) -> Planes:
            corner = (origin[0] + start * axis, origin[1] + start * across)
            band = read(self.source.features, corner, (depth, length) if axis else (length, depth))
            return np.fft.rfft(band, axis=axis + 1)

        meeting = spectrum((second + self.window[across] - depth) // 2)
        product = np.abs(meeting) ** 2 + spectrum(0) * spectrum(self.grid[across]).conj()
        costs = -np.fft.irfft(product.sum((0, across + 1)), length)
        distances = np.minimum(np.arange(length), length - np.arange(length))
        return _drawn(np.where(distances >= tuning.least_slide * length, costs, np.inf), rng)

    def slots(self, origin: Corner, sliding: int | None, rng: np.random.Generator) -> list[Slot]:
        """Lay the photo on from `origin`, in one piece or as two strips that slide along an axis."""
        slide = 0 if sliding is None else self._slide(origin, sliding, rng)
        corners = list(product(self._starts_from(origin, 0), self._starts_from(origin, 1)))
        if sliding == 0:
            corners.sort(key=lambda corner: corner[1])
        slots = []
        for row, column in corners:
            middle = complex(origin[1] + column, origin[0] + row) + middle_of(self.window)
            is_in_photo = middle.imag < self.source.extent[0] and middle.real < self.source.extent[1]
            down = slide if sliding == 0 and column == corners[-1][1] else 0
            right = slide if sliding == 1 and row == corners[-1][0] else 0
            slots.append(Slot((row + down, column + right), self.window, middle if is_in_photo else None))
        return slots


@dataclass(frozen=True)
class Tile:
    shape: Shape
    piece_size: float = tuning.usual_piece_size

    def as_photo(self, photo: Photo, rng: np.random.Generator, monitor: Monitor) -> Photo:
        """Make this tile, as a source for larger pieces. Its origins lead on to the photo's."""
        made = cover(photo, self, rng, monitor)
        usable, origins = np.ones(self.shape, bool), None if made.origins is None else Origins(made.origins)
        grown = replace(photo, planes=made.planes, usable=usable, known_joints=None)
        return replace(grown, wraps=(True, True), origins=origins)

    def _source(self, photo: Photo) -> tuple[Source, Shape]:
        """Return all that no seed changes: the source, and a coarse window."""
        photo = photo.fitted_to(self.shape)
        window = window_for(photo, self.shape, self.piece_size)
        source = Source.of(photo, plan_factor(window, photo.shape))
        return source, source.coarse(window)

    def canvases(self, photo: Photo, rng: np.random.Generator, monitor: Monitor) -> list[Sheet]:
        steps = [side * tuning.window_step for side in window_for(photo, self.shape, self.piece_size)]
        if not photo.pattern and math.prod(self.shape) > tuning.most_pieces * math.prod(steps):
            sides = np.minimum(np.rint(np.array(steps) * math.sqrt(tuning.grown_pieces)), self.shape)
            smaller = replace(self, shape=tuple(max(tuning.smallest_canvas, int(side)) for side in sides))
            grown = smaller.as_photo(photo, rng, monitor.part(0, 0.9))
            return Tile(self.shape, tuning.grown_piece_size).canvases(grown, rng, monitor.part(0.9, 1))
        # The source gets a copy, or the photo and its cache would keep each other in memory.
        source, window = photo.cache.remember(self, partial(self._source, replace(photo)))
        sheet = Sheet.blank(source, self.shape, window)
        sheet.rules, sheet.bricks_rng = [in_phase(source)], rng
        wrapping = _Wrapping(source, sheet.quilt.free.shape, window)
        has_room = math.prod(self.shape) <= tuning.most_wrapped * np.count_nonzero(source.photo.usable)
        # Wrapping takes odd areas too, which show more than twins do in a fine texture.
        is_even = source.oddity[source.usable].mean() < max(tuning.wrapped_oddity, source.salience.min())
        if self.piece_size < tuning.wrapped_piece_size or not (wrapping.axes and has_room and is_even):
            return [sheet]
        costs, sheets = wrapping.corner_costs(sheet.prices.oddity), []
        sheet.prices = replace(sheet.prices, largest_piece=math.inf)
        for sliding in [None, 0, 1] if len(wrapping.axes) == 2 else [None]:
            first = wrapping.slots(divmod(_drawn(costs, rng), costs.shape[1]), sliding, rng)
            handicap = 1 if sliding is None else tuning.slid_handicap
            sheets.append(replace(sheet, quilt=deepcopy(sheet.quilt), first=first, handicap=handicap))
        return sheets
