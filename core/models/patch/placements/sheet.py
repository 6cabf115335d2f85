"""The flat canvas: a quilt for the plan, and a composite that is stitched from it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from ....arrays import Planes, Shape
from ....errors import InputError
from ....monitor import Monitor
from ....transforms.blocks import any_in_block
from ....transforms.points import at_pixels, places
from ....transforms.smoothing import broad_blur
from ....transforms.torus import read, write
from .. import parameters as tuning
from ..blend import Composite
from ..bricks import plan_bricks
from ..cover import Cover, Slots
from ..planner import Prices
from ..slot import Piece, Quilt, Slot
from ..source import TOO_LITTLE, Source, shrunk
from ..stitch import stitch_inlay, stitch_piece

Rule: TypeAlias = Callable[[Slot], Slot]  # It adds to a slot what a placement asks of its piece.


class Round(NamedTuple):
    """A round of mending."""

    window: Shape
    tries: float
    tries_per_piece: float = 0


def window_starts(length: int, side: int, overlap: int | None = None) -> list[int]:
    """Space windows around a torus, so that the last reaches `overlap` pixels, or a band, on to the first."""
    last = length + (int(tuning.band * side) if overlap is None else overlap) - side
    count = max(2, math.ceil(last / (side * tuning.window_step)) + 1)
    return np.rint(np.linspace(0, last, count)).astype(int).tolist()


def in_phase(source: Source) -> Rule:
    """Return the rule that pieces shift only by whole repeats of the photo's pattern, if it has one."""
    pattern, middles = source.photo.pattern, places(source.usable.shape)

    def rule(slot: Slot) -> Slot:
        if not pattern:
            return slot
        shifts = (middles - np.complex64(slot.middle)) * source.factor
        misses = pattern.nearest_shifts(shifts) - shifts
        is_off = np.maximum(np.abs(misses.real), np.abs(misses.imag)) > 0.51 * source.factor
        return replace(slot, prior=slot.prior + is_off * np.float32(tuning.forbidden), pattern=pattern)

    return rule


def _averaged(cover: Cover, shape: Shape) -> Cover:
    down, across = (whole // side for whole, side in zip(cover.planes.shape[1:], shape, strict=True))
    if down == across == 1:
        return cover
    planes = cover.planes.reshape(-1, shape[0], down, shape[1], across).mean((2, 4))
    return Cover(planes, None if cover.origins is None else cover.origins[::down, ::across])


@dataclass
class Sheet:
    source: Source
    prices: Prices
    quilt: Quilt
    composite: Composite
    first: Sequence[Slot]
    gap_window: Shape  # for what the first pieces leave bare
    mending: Sequence[Round]
    finish: Callable[[Cover], Cover]
    rules: Sequence[Rule] = ()
    bricks_rng: np.random.Generator | None = None  # With it, spoiled bricks are replaced.
    handicap: float = 1  # on its faults
    pieces: list[Piece] = field(default_factory=list, init=False)

    @classmethod
    def blank(cls, source: Source, shape: Shape, window: Shape, free_rows: int | None = None) -> "Sheet":
        """Return an empty tile with a grid of coarse windows on it, and the usual prices and mending."""
        whole = tuple(side * -(-tuning.smallest_canvas // side) for side in shape)
        free = np.ones(whole, bool)
        free[whole[0] if free_rows is None else free_rows :] = False
        origins = np.zeros(whole, np.complex64) if source.photo.origins else None
        planes = np.zeros((len(source.photo.planes), *whole), np.float32)
        coarse = any_in_block(free, source.factor)
        features = np.zeros((len(source.features), *coarse.shape), np.float32)

        demand, area = np.count_nonzero(free) / np.count_nonzero(source.photo.usable), math.prod(window)
        relief = min(max(1, demand / tuning.roomy_demand) ** 2, tuning.most_reuse_relief)
        reuse, oddity = tuning.reuse_price / relief / math.sqrt(area), tuning.oddity_price / math.sqrt(area)
        tops, lefts = map(window_starts, coarse.shape, window)
        extra = tuning.large_piece_tries * min(1, source.factor * window[0] / tuning.large_piece)
        return cls(
            source,
            Prices(reuse, oddity, largest_piece=tuning.largest_piece * area),
            Quilt.of(features, np.zeros_like(coarse), coarse),
            Composite(planes, np.zeros(whole, bool), free, origins),
            first=[Slot((top, left), window) for top in tops for left in lefts],
            gap_window=shrunk(window, tuning.gap_window),
            mending=[Round(shrunk(window, share), extra, tries) for share, tries in tuning.tile_mending],
            finish=lambda cover: _averaged(cover, shape),
        )

    def _opened(self, slot: Slot) -> tuple[Slot, Quilt]:
        for rule in self.rules:
            slot = rule(slot)
        around = Slot.around(int(slot.middle.imag), int(slot.middle.real), shrunk(slot.shape, 2))
        nearby = read(self.quilt.indices, around.corner, tuple(map(min, around.shape, self.quilt.free.shape)))
        return replace(slot, nearby=nearby), self.quilt.window(slot.corner, slot.shape)

    def _next_gap(self) -> tuple[int, int]:
        """Return the middle of the topmost bare area, so that each piece has filled pixels to fit."""
        bare, window = self.quilt.bare, self.gap_window
        top, left = Slot.around(*divmod(int(bare.argmax()), bare.shape[1]), window).corner
        near = np.pad(read(bare, (top, left), window), 4).astype(np.float32)
        row, column = divmod(int((broad_blur(near, min(window) / 8) * near).argmax()), near.shape[1])
        return top + row - 4, left + column - 4

    def filling_slots(self, monitor: Monitor) -> Slots:
        first_share = 0.9 if self.first else 0
        for done, slot in enumerate(self.first):
            monitor.progress(first_share * done / len(self.first))
            yield self._opened(slot)
        total = np.count_nonzero(self.quilt.bare)
        while left := np.count_nonzero(self.quilt.bare):
            monitor.part(first_share, 1).progress(1 - left / total)
            gap, window, count, is_last = self._next_gap(), self.gap_window, len(self.pieces), False
            yield self._opened(Slot.around(*gap, window))
            while len(self.pieces) == count:
                if is_last:
                    raise InputError(TOO_LITTLE)
                is_last = max(window) == tuning.smallest_window
                window = shrunk(window, tuning.window_shrinking)
                slot, under = self._opened(Slot.around(*gap, window))
                # If all that is in phase was left out of the photo, any piece is better than none.
                yield replace(slot, pattern=None) if is_last else slot, under

    def mending_slots(self, monitor: Monitor) -> Slots:
        first_count = len(self.pieces)
        for one, part in zip(self.mending, monitor.parts(len(self.mending)), strict=True):
            faults = broad_blur(self.quilt.seam_costs, min(one.window) / 8)
            tries = round(one.tries + one.tries_per_piece * first_count)
            spared = shrunk(one.window, tuning.spared_window)
            for done in range(tries):
                part.progress(done / tries)
                row, column = divmod(int(faults.argmax()), faults.shape[1])
                if faults[row, column] <= 0:
                    break
                yield self._opened(Slot.around(row, column, one.window))
                write(faults, Slot.around(row, column, spared).corner, np.zeros(spared, np.float32))

    def add(self, piece: Piece, window: Quilt) -> None:
        self.pieces.append(piece)
        self.quilt.put(piece.corner, window)

    def faults(self) -> float:
        """Weigh the worst seams most, since a tile is only as good as those."""
        seams = broad_blur(self.quilt.seam_costs, tuning.fault_width)
        return self.handicap * float(np.mean(seams**4) ** 0.25)

    def draft(self) -> Planes:
        """Return the plan as a coarse picture of the result."""
        return at_pixels(self.source.coarse_planes, self.quilt.indices)

    def stitched(self, monitor: Monitor) -> Cover:
        composite = self.composite
        for done, piece in enumerate(self.pieces, 1):
            stitch_piece(composite, self.source, piece)
            monitor.progress(done / len(self.pieces))
        if self.bricks_rng:
            for inlay in plan_bricks(composite.planes, composite.free, self.source, self.bricks_rng):
                stitch_inlay(composite, self.source, inlay)
        return self.finish(Cover(composite.planes, composite.origins))
