"""Choosing the piece for a slot, with its cut, and keeping count of what is in use."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...arrays import Array, Plane
from ...photo.features import JOINTS
from ...transforms.masks import eroded, sliding
from ...transforms.points import at_pixels, places
from ...transforms.ring import Ring
from ...transforms.smoothing import binomial_blur
from . import parameters as tuning
from .cut import Cutter, near_edges
from .search import find_finalists
from .slot import Piece, Quilt, Slot
from .source import Source


@dataclass(frozen=True)
class Prices:
    """What a placement asks for each coarse pixel of the source."""

    reuse: float  # for each time that it is in use already
    oddity: float = 0
    first_uses: int = 0  # 1 where the whole photo shows in the result already
    largest_piece: float = math.inf  # the area that one shift may cover


@dataclass
class Planner:
    source: Source
    prices: Prices
    rng: np.random.Generator
    _uses: Plane = field(init=False)
    _areas: dict[complex, int] = field(default_factory=dict)  # that each shift covers, the latest last

    def __post_init__(self) -> None:
        self._uses = self.source.usable * np.float32(self.prices.first_uses)

    @cached_property
    def _price_rise(self) -> Plane:
        return np.float32(self.prices.reuse) * self.source.salience

    def _price(self, slot: Slot) -> Plane:
        source, mean = self.source, self._uses.sum() / np.count_nonzero(self.source.usable)
        floor = np.float32(max(0, mean - tuning.free_uses) / 2)
        # Only half of the floor grows with salience, so that the most striking features recur least.
        uses = self._uses - floor - floor / np.maximum(source.salience, 1)
        if mean > 1 and slot.nearby is not None:
            near = self._counts(slot.nearby)
            uses += np.float32(min(mean - 1, tuning.nearby_weight)) * (near - near[source.usable].mean())
        price = self._price_rise * uses
        if self.prices.oddity:
            price += np.float32(self.prices.oddity) * source.oddity
        return price * source.usable

    def _counts(self, indices: Array) -> Plane:
        counts = np.bincount(indices[indices >= 0], minlength=self._uses.size)
        return counts.reshape(self._uses.shape).astype(np.float32)

    def _prior(self, slot: Slot) -> Plane:
        """Return the slot's cost for each middle, and forbid the shifts that have covered their share."""
        prior = np.zeros(self._uses.shape, np.float32)
        spent = [shift for shift, area in self._areas.items() if area > self.prices.largest_piece]
        around = places((2 * tuning.same_shift + 1,) * 2) - tuning.same_shift * (1 + 1j)
        middles = slot.middle + np.array(spent[-tuning.remembered_shifts :], np.complex64)
        prior.put(self.source.indices(around + middles[:, None, None]), tuning.forbidden)
        return prior + slot.outline * slot.prior

    def _record(self, shift: complex, area: int) -> None:
        height, width = self._uses.shape
        shift = complex(shift.real % width, shift.imag % height)
        recent = list(self._areas)[-4 * tuning.remembered_shifts :]
        shift = next((known for known in recent if abs(known - shift) <= tuning.same_shift), shift)
        self._areas[shift] = self._areas.pop(shift, 0) + area

    def _best_middle(self, cutter: Cutter) -> complex | None:
        """Return the middle in the source of the piece with the cheapest cut, unless none is of use."""
        source, slot, window = self.source, cutter.slot, cutter.window
        if slot.given is not None:
            core = source.indices(slot.offsets[slot.core] + slot.given)
            if source.usable.take(core).mean() > tuning.least_usable_core:
                return slot.given
        prior = self._prior(slot)
        middles = find_finalists(source, slot, window, cutter.price, prior, self.rng)
        if len(middles) <= 1:
            return complex(middles[0]) if len(middles) else None
        sparse = Ring.plan(slot.shape, slot.band, max(2, math.sqrt(slot.core.size) / tuning.trial_ring_side))
        totals = replace(cutter, ring=sparse).totals(middles)
        best = (totals + prior.take(source.indices(middles))).argmin()
        is_hopeless = totals[best] > tuning.hopeless_loss * window.seam_costs[slot.core].sum()
        return None if is_hopeless and not window.bare.any() else complex(middles[best])

    def place(self, slot: Slot, window: Quilt) -> Piece | None:
        """Lay the best piece on the slot's window, if it fills bare pixels or lowers the cost."""
        source, price = self.source, self._price(slot)
        spacing = max(min(source.factor, tuning.ring_spacing), math.sqrt(slot.core.size) / tuning.ring_side)
        ring = Ring.plan(slot.shape, slot.band, spacing)
        cutter = Cutter(source, slot, window, ring, price, self._price_rise, near_edges(window))
        middle = self._best_middle(cutter)
        if middle is None:
            return None
        if slot.pattern:  # The phase is kept to a pixel at full size.
            shift = slot.pattern.nearest_shifts(np.array((middle - slot.middle) * source.factor))
            middle = slot.middle + complex(np.rint(shift)) / source.factor
        points = slot.offsets + np.complex64(middle)
        cut = cutter.cheapest(points)

        indices, replaced = source.indices(points), cut.inside & window.free
        taken = replaced & source.usable.take(indices)  # The rest is left bare.
        change = self._counts(indices[taken]) - self._counts(window.indices[replaced])
        smooth = binomial_blur(change)  # A turn skips some pixels and doubles others.
        cost = cut.seam_costs.sum() + (smooth * (price + 0.5 * self._price_rise * smooth)).sum()
        gained = np.count_nonzero(taken & ~window.filled)
        lost = np.count_nonzero(replaced & ~taken & window.filled)
        is_cheaper = cost < tuning.worth_mending * window.seam_costs[cut.inside].sum()
        if gained <= lost and (lost or not is_cheaper):
            return None

        may_bend = not source.photo.is_crisp and slot.target is None
        joints = np.maximum(source.features[JOINTS].take(indices), window.features[JOINTS])
        joints = sliding(joints / np.float32(tuning.joint_weight), 1, np.maximum, (0, 1))
        joints[eroded(~window.filled)] = 1  # What the stitch has left there is no part of the plan.
        old_lead, was_filled = window.features[0].copy(), window.filled.copy()
        piece = Piece(slot.corner, points, cut.outline, replaced, old_lead, joints, may_bend, was_filled)
        self._uses += change
        self._record(middle - slot.middle, gained)
        np.copyto(window.features, at_pixels(source.features, indices), where=taken)
        np.copyto(window.filled, taken, where=replaced)
        np.copyto(window.indices, np.where(taken, indices, -1), where=replaced)
        window.seam_costs[...] = window.seam_costs * ~cut.inside + cut.seam_costs
        return piece
