"""What a cut around a piece would cost: how plainly it shows, less the seams that it covers."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Field, Plane, Planes
from ...transforms.masks import dilated
from ...transforms.smoothing import broad_blur
from .features import JOINT_DEPTH, JOINTS
from .quilt import Quilt
from .ring import Ring, cheapest_cut, cut_costs
from .source import Source

_EDGE = 0.06  # a squared step of this size hides half of a mismatch
_JOINT = 300  # times a joint's squared depth: how much less a cut beside it costs
_SLIVER = 1.5
_MERGED, _TRIMMED = 3.0, 0.3  # for each pixel of a cut through stones
_LENGTH = 0.025  # for each pixel, so that cuts do not wander
_BUTT_JOINT = 4  # times the mismatch, where a piece ends on an old one's last pixel
_CRAMPED, _MARGIN = 2, 6  # a cut costs up to this many times more within so many pixels of a straight limit
_BARE, _BARRED = 4, 40  # for each pixel left bare, and for each that an unusable one would replace
_SAME_PIXEL = 0.02  # below this mismatch, a piece only carries on what is there


def _squared(values: Array) -> Array:
    return np.einsum("f...,f...->...", values, values)


def _next_ray(values: Array) -> Array:
    return np.roll(values, -1, 0)


@dataclass(frozen=True)
class Cut:
    outline: Field
    inside: Array
    seam_costs: Plane  # the cost of the new seams, along them


class Seams:
    """The costs in one window. Arrays are (rays, steps, pieces)."""

    def __init__(
        self,
        source: Source,
        window: Quilt,
        ring: Ring,
        price: Plane,
        step: Plane,
        layout: Planes | None = None,
    ) -> None:
        """`price` is that of each pixel of the source, and `step` what one more use adds to it."""
        self._source, self._window, self._ring, self._step = source, window, ring, step
        self._price, self._layout = price, layout
        self._old = window.features.reshape(len(window.features), -1).take(ring.pixels, 1)[..., None]
        self._filled = window.filled.take(ring.pixels)[..., None]
        self._free = window.free.take(ring.pixels)[..., None]
        self._rim = window.filled & ~window.free & dilated(window.free)
        freed = np.where(window.origins >= 0, (price - step).take(window.origins), 0) * window.free
        self._gains = ring.sums(window.seam_costs + freed)[..., None]
        self._areas = ring.sums(window.free)[..., None]
        self._bare = ring.sums(window.bare)[..., None]
        to_edge = np.arange(ring.points.shape[1])[::-1] * ring.widths
        nearness = np.maximum(1 - to_edge / _MARGIN, 0).astype(np.float32)
        if window.bare.any():
            near_bare = np.minimum(2 * broad_blur(window.bare.astype(np.float32), _MARGIN / 2), 1)
            nearness = np.maximum(nearness, near_bare.take(ring.pixels))
        self._cramped = nearness[..., None] ** 2

    def _between(self, mismatch: Array, new: Array, onward: bool) -> tuple[Array, Array]:
        """For each pixel of a cut between a point and the next on its ray, or the next ray's.

        The first cost holds if the piece keeps the point, and the second if it keeps the next. A cut along
        an edge counts less, since one thing then seems to lie on another. Beside a joint that is kept,
        anything may follow.
        """
        ring, old = self._ring, self._old
        distances = np.maximum(ring.lengths, 1) if onward else ring.widths

        def following(values: Array) -> Array:
            return _next_ray(values) if onward else np.concatenate([values[:, 1:], values[:, -1:]], 1)

        edges = (following(new[0]) - new[0]) ** 2 + (following(old[0]) - old[0]) ** 2
        edges *= (2 / _EDGE / distances**1.5)[..., None]
        summed = mismatch + following(mismatch)
        overlaps = self._filled & following(self._filled)
        costs = np.where(overlaps, summed / (2 + edges) + np.float32(_LENGTH), _BUTT_JOINT * summed)
        costs *= self._free & following(self._free)
        # A joint ends across the cut if it runs along it, and not if the cut breaks it.
        new_fall = _JOINT * (new[JOINTS] - following(new[JOINTS]))
        old_rise = _JOINT * (following(old[JOINTS]) - old[JOINTS]) * overlaps
        keeping_first = np.maximum(new_fall, 0) * new[JOINTS] + np.maximum(old_rise, 0) * following(
            old[JOINTS]
        )
        keeping_next = (
            np.maximum(-new_fall, 0) * following(new[JOINTS]) + np.maximum(-old_rise, 0) * old[JOINTS]
        )
        return costs / (1 + keeping_first), costs / (1 + keeping_next)

    def _through_stones(self, new: Array, is_seam: Array) -> Array | float:
        """A cut through a stone of each picture merges the two. One through a single stone only trims it."""
        if not self._source.describer.joints:
            return 0.0
        in_new, in_old = (1 - part[JOINTS] / np.float32(JOINT_DEPTH) for part in (new, self._old))
        return (_MERGED * in_new * in_old + _TRIMMED * (in_new + in_old)) * is_seam

    def _slivers(self, indices: Array) -> Array | float:
        """A cut between two joints that lie close together would keep both."""
        risk = self._source.sliver_risk
        if risk is None:
            return 0.0
        origins = self._window.origins.take(self._ring.pixels)[..., None]
        return _SLIVER * risk.take(indices) * risk.take(origins) * ((origins >= 0) & (origins != indices))

    def _misplaced(self, pixels: Array, indices: Array) -> Array:
        """The cost of being of another kind than the layout has at these pixels."""
        own = self._source.layout
        if self._layout is None or own is None:
            return np.zeros(1, np.float32)
        wanted = self._layout.reshape(len(own), -1).take(pixels, 1)
        return _squared(own.reshape(len(own), -1).take(indices, 1) - wanted[..., None])

    def _costs(self, indices: Array) -> tuple[Array, Array, Array]:
        """Of the seam after each point and beside it, and of all that a cut there keeps or leaves."""
        ring, source = self._ring, self._source
        new = source.features_at(indices)
        mismatch = _squared(new - self._old) * self._filled
        cramped = 1 + _CRAMPED * np.maximum(source.edge_nearness.take(indices), self._cramped)
        slivers = self._slivers(indices) + self._through_stones(new, mismatch > _SAME_PIXEL)
        ends = (self._between(mismatch, new, False)[0] + slivers) * (ring.lengths[..., None] * cramped)
        inward, outward = self._between(mismatch, new, True)
        sides = (np.array([outward, inward]) + slivers) * (ring.widths[..., None] * cramped)

        carried_on = self._filled & (mismatch < _SAME_PIXEL)
        amounts = (self._price.take(indices) - carried_on * self._step.take(indices)) * self._areas
        amounts += self._misplaced(ring.pixels, indices) * self._areas
        usable = source.usable.take(indices)
        amounts += (~usable & self._filled) * self._areas * np.float32(_BARRED)
        amounts -= self._gains
        if self._rim.any():
            amounts += ring.sums(self._rim)[..., None] * mismatch
        amounts[:, 0] = 0  # the core is always taken
        kept = amounts.cumsum(1)
        if self._bare.any():
            filling = (self._bare * usable * np.float32(_BARE)).cumsum(1)
            kept += filling[:, -1:] - filling
        return ends, sides, kept

    def _rim_mismatch(self, pixels: Array, indices: Array) -> Array:
        old = self._window.features.reshape(len(self._old), -1).take(pixels, 1)
        return _squared(self._source.features_at(indices) - old[..., None])

    def totals(self, offsets: Field, middles: Field) -> Array:
        """What each piece would add to the quilt's cost, with its best cut."""

        def indices(pixels: Array) -> Array:
            return self._source.indices(offsets.take(pixels)[..., None] + middles)

        on_ring = indices(self._ring.pixels)
        ends, sides, kept = self._costs(on_ring)
        totals = cut_costs(ends + kept, sides.cumsum(2))
        totals += (self._bare * ~self._source.usable.take(on_ring)).sum((0, 1)) * np.float32(0.03)
        core = self._ring.inside(np.zeros(len(ends), np.intp))
        pixels = np.flatnonzero(core & self._window.free)[::5]
        in_core = indices(pixels)
        totals += (
            5 * (self._price.take(in_core) + self._misplaced(pixels, in_core)).sum(0)
            - self._gains[:, 0].sum()
        )
        rim = np.flatnonzero(core & self._rim)
        return totals + self._rim_mismatch(rim, indices(rim)).sum(0)

    def cut(self, indices: Array) -> Cut:
        """The best one for the piece whose pixels lie at these indices in the source."""
        ring = self._ring
        ends, sides, kept = (part[..., 0] for part in self._costs(indices.take(ring.pixels)[..., None]))
        stops = cheapest_cut(ends + kept, sides.cumsum(2))
        rays, steps = np.arange(len(stops)), np.arange(ends.shape[1])
        is_kept, next_is_kept = steps <= stops[:, None], steps <= _next_ray(stops)[:, None]
        along = sides[0] * (next_is_kept & ~is_kept) + sides[1] * (is_kept & ~next_is_kept)
        along[rays, stops] += ends[rays, stops]
        seam_costs = np.bincount(ring.pixels.ravel(), along.ravel(), indices.size).astype(np.float32)
        inside = ring.inside(stops)
        rim = np.flatnonzero(inside & self._rim)
        seam_costs[rim] += self._rim_mismatch(rim, indices.take(rim)[:, None])[:, 0]
        if self._layout is not None:
            taken = np.flatnonzero(inside)
            seam_costs[taken] += self._misplaced(taken, indices.take(taken)[:, None])[:, 0]
        outline = (ring.points[rays, stops] + ring.points[rays, np.minimum(stops + 1, steps[-1])]) / 2
        return Cut(outline, inside, seam_costs.reshape(indices.shape))
