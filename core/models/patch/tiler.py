"""Planning, mending and stitching the pieces of one tile or trim."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array, Planes, Shape
from ...monitor import Monitor
from ...transforms.blocks import any_in_block
from .composite import Composite
from .mending import fill_bare, mend, shrunk
from .planner import Planner
from .quilt import Corner, Quilt
from .search import Search
from .sizes import roomy_shape
from .slot import Slot
from .source import Photo, Source
from .stitching import stitch
from .usage import Usage
from .wrapping import Placements

TILE_SHARE = 0.8  # a window's side, at most
SMALLEST_TILE = 12
_REUSE, _ODDNESS = 3.0, 8.0  # prices of a pixel, times a window's side
_LARGEST_PIECE = 0.75  # of a window's area, before a piece may no longer be carried on
WRAPPED_SHARE = 0.55  # with smaller pieces than this, the artist has asked for a shuffle
_MENDING = ((0.6, 0.1), (0.42, 0.15), (0.28, 0.15))  # a window's share, and tries for each first piece


@dataclass(frozen=True)
class Tiler:
    """What all the plans for one tile share."""

    search: Search
    composite: Composite
    shape: Shape  # of a window, in coarse pixels
    rng: np.random.Generator
    slot_at: Callable[[Corner, Shape], Slot] = Slot.at
    bends: bool = True

    @classmethod
    def of(
        cls, photo: Photo, composite: Composite, window: Shape, factor: int, rng: np.random.Generator
    ) -> "Tiler":
        shape = tuple(side // factor for side in window)
        return cls(Search(Source.of(photo, factor)), composite, shape, rng, bends=not photo.is_crisp)

    @property
    def source(self) -> Source:
        return self.search.source

    @cached_property
    def free(self) -> Array:
        return any_in_block(self.composite.free, self.source.factor)

    @cached_property
    def demand(self) -> float:
        """The tile's area over the photo's."""
        return np.count_nonzero(self.composite.free) / np.count_nonzero(self.source.photo.usable)

    @property
    def oddness(self) -> float:
        is_guided = self.source.layout is not None  # a layout may ask for the odd places
        return 0 if is_guided else _ODDNESS / math.sqrt(math.prod(self.shape))

    def plan(self, placements: Placements, monitor: Monitor) -> Planner:
        free, area = self.free, math.prod(self.shape)
        quilt = Quilt.of(
            np.zeros((len(self.source.features), *free.shape), np.float32), np.zeros_like(free), free
        )
        reuse = _REUSE / math.sqrt(area) / min(max(1, self.demand / 0.8) ** 2, 12)
        is_wrapped = placements[0][1] is not None
        usage = Usage(self.source, reuse, self.oddness, np.inf if is_wrapped else _LARGEST_PIECE * area)
        finalists = 10 if len(placements) < 40 else 6
        planner = Planner(self.search, usage, quilt, self.rng, self.slot_at, self.bends, finalists)
        for done, (corner, middle) in enumerate(placements):
            monitor.progress(0.9 * done / len(placements))
            planner.place(corner, self.shape, middle)
        fill_bare(planner, shrunk(self.shape, 0.55), monitor.part(0.9, 1))
        return planner

    def finish(self, planner: Planner, mends: bool, monitor: Monitor) -> Planes:
        count = len(planner.pieces)
        large_pieces = min(1, self.source.factor * self.shape[0] / 700)  # their few seams deserve more tries
        for at, (share, tries_each) in enumerate(_MENDING if mends else ()):
            tries = round(tries_each * count + 2 * large_pieces)
            part = monitor.part(0.1 * at, 0.1 * (at + 1))
            mend(planner, shrunk(self.shape, share), tries, part, twins=self.demand < 1)
        stitch(self.composite, self.source, planner.pieces, self.bends, monitor.part(0.3, 1))
        return self.composite.planes


def window_for(photo: Photo, shape: Shape, share: float) -> Shape:
    sides = [share * side for side in photo.usable.shape]
    axis = photo.pattern.row_axis if photo.pattern else None
    if axis is not None and photo.wraps[axis] and share >= WRAPPED_SHARE:
        sides[axis] = photo.usable.shape[axis]  # so that a window reaches from one joint to another
    wanted = tuple(int(min(side, TILE_SHARE * tile)) for side, tile in zip(sides, shape, strict=True))
    return roomy_shape(photo.usable, wanted)


def averaged_from_larger(make: Callable[[Shape], Planes], shape: Shape) -> Planes:
    """A tile too small for pieces, as the block means of a larger one."""
    down, across = (-(-SMALLEST_TILE // side) for side in shape)
    planes = make((shape[0] * down, shape[1] * across))
    return planes.reshape(len(planes), shape[0], down, shape[1], across).mean((2, 4))
