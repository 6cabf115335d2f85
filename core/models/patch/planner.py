"""Choosing each piece, its bend and its outline, on a coarse picture."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ...arrays import Array, Field, Plane, Shape
from ...transforms.blocks import enlarged
from ...transforms.masks import dilated
from . import alignment
from .pose import nearest, places
from .quilt import Corner, Quilt, read
from .ring import Ring
from .seams import Cut, Seams
from .search import Search
from .slot import Piece, Slot
from .usage import Usage

_WARP_PITCH = 6  # coarse pixels between the points that are moved
_WARP_STIFFNESS, _WARP_PULL = 1.0, 0.004
_WORTH_WARPING, _WORTH_MENDING = 0.9, 0.85  # the share of the cost that may be left
_PROMISING = 0.8  # the share of the mismatch around a cut that a warp may leave
_HOPELESS = 0.6  # times the seams in the core: no warp wins back a larger loss
_LARGE_WINDOW = 110  # coarse pixels; above this, cuts are tried on a sparser ring


@dataclass
class Planner:
    search: Search
    usage: Usage
    quilt: Quilt
    rng: np.random.Generator
    slot_at: Callable[[Corner, Shape], Slot] = Slot.at
    bends: bool = True
    finalists: int = 10
    pieces: list[Piece] = field(default_factory=list)

    def _chosen(self, slot: Slot, window: Quilt, price: Plane) -> complex | None:
        source, barrier = self.search.source, self.usage.barrier(slot)
        count = self.finalists if slot.target is None else 1  # a cut's cost says nothing of a target
        middles = self.search.finalists(slot, window, price, barrier, count, self.rng)
        if len(middles) <= 1:
            return complex(middles[0]) if len(middles) else None
        ring = Ring.plan(slot.shape, slot.band, max(2, np.sqrt(slot.core.size) / 56))
        totals = Seams(source, window, ring, price, self.usage.step, slot.layout).totals(
            slot.offsets, middles
        )
        best = (totals + barrier.take(source.indices(middles))).argmin()
        is_hopeless = not window.bare.any() and totals[best] > _HOPELESS * window.seam_costs[slot.core].sum()
        return None if is_hopeless else complex(middles[best])

    def _is_mostly_usable(self, slot: Slot, middle: complex) -> bool:
        source = self.search.source
        return bool(source.usable.take(source.indices(slot.offsets[slot.core] + middle)).mean() > 0.25)

    def _warp(self, slot: Slot, window: Quilt, inside: Array, points: Field) -> Field | None:
        """Moves in the source that make lines meet across the cut."""
        taken = inside & window.free
        seam = dilated(taken, 2) & dilated(~taken, 2) & window.filled
        count = np.count_nonzero(seam) // (4 * _WARP_PITCH)
        reach = min(6, min(inside.shape) // 14)
        if count < 4 or not reach:
            return None
        probes = alignment.sectors(np.flatnonzero(seam), seam.shape, count)
        rows, columns = nearest(points.take(probes))
        top, left = rows.min() - reach, columns.min() - reach
        shape = rows.max() + reach + 1 - top, columns.max() + reach + 1 - left
        near = read(self.search.source.features[:2], (top, left), shape)
        wanted = window.features[:2].reshape(2, -1).take(probes, 1)
        costs = alignment.mismatches(wanted, near, rows - top, columns - left, reach)
        costs += _WARP_PULL * alignment.move_sizes(reach)
        if slot.pattern:  # rows stay straight, and only their lengths may change
            across = np.arange(-reach, reach + 1) != 0
            costs += 1e3 * (across if slot.pattern.row_axis else across[:, None])
        straight = alignment.cost_of(costs, np.zeros(count))
        if costs.min((1, 2)).mean() >= _PROMISING * straight:
            return None
        centres = places(inside.shape).take(probes).mean(1)
        moves = alignment.smoothest_moves(costs, centres, _WARP_STIFFNESS)
        if alignment.cost_of(costs, moves) >= _PROMISING * straight:
            return None
        return enlarged(
            alignment.spread_moves(centres, moves, inside.shape, _WARP_PITCH), _WARP_PITCH, inside.shape
        )

    def _fitted(self, slot: Slot, window: Quilt, price: Plane, middle: complex) -> tuple[Field, Cut]:
        """Where the piece's pixels come from, bent if that helps, and its cut."""
        source = self.search.source
        ring = Ring.plan(
            slot.shape, slot.band, max(min(source.factor, 1.4), np.sqrt(slot.core.size) / _LARGE_WINDOW)
        )
        seams = Seams(source, window, ring, price, self.usage.step, slot.layout)
        points = slot.offsets + np.complex64(middle)
        cut = seams.cut(source.indices(points))
        is_rigid = not self.bends or (slot.pattern and slot.pattern.basis)
        warp = None if is_rigid else self._warp(slot, window, cut.inside, points)
        if warp is None:
            return points, cut
        bent = seams.cut(source.indices(points + warp))
        bent_cost = bent.seam_costs.sum() - window.seam_costs[bent.inside].sum()
        straight_cost = _WORTH_WARPING * cut.seam_costs.sum() - window.seam_costs[cut.inside].sum()
        return (points + warp, bent) if bent_cost < straight_cost else (points, cut)

    def place(self, corner: Corner, shape: Shape, middle: complex | None = None) -> bool:
        """Add the best piece for a window, or that at `middle` in the source if it can be used.

        Where nothing is bare, a piece is added only if it makes the quilt better.
        """
        source, slot = self.search.source, self.slot_at(corner, shape)
        window, price = self.quilt.window(slot.corner, slot.shape), self.usage.price(slot, self.quilt)
        if middle is None or not self._is_mostly_usable(slot, middle):
            middle = self._chosen(slot, window, price)
        if middle is None:
            return False
        middle = slot.in_phase(middle, source.factor)
        points, cut = self._fitted(slot, window, price, middle)
        indices, replaced = source.indices(points), cut.inside & window.free
        taken = replaced & source.usable.take(indices)  # the rest is left bare
        change = self.usage.counts(indices[taken]) - self.usage.counts(window.origins[replaced])
        gained = np.count_nonzero(taken & ~window.filled)
        cost = cut.seam_costs.sum() + self.usage.wear(change, price)
        lost = np.count_nonzero(replaced & ~taken & window.filled)
        if gained <= lost and (lost or cost >= _WORTH_MENDING * window.seam_costs[cut.inside].sum()):
            return False
        self.usage.record(change, middle - slot.middle, gained)
        self.pieces.append(Piece(slot.corner, points, cut.outline, replaced, window.features[0].copy()))
        np.copyto(window.features, source.features_at(indices), where=taken)
        np.copyto(window.filled, taken, where=replaced)
        np.copyto(window.origins, np.where(taken, indices, -1), where=replaced)
        window.seam_costs[...] = window.seam_costs * ~cut.inside + cut.seam_costs
        self.quilt.put(slot.corner, window)
        return True
