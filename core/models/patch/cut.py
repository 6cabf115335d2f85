"""The cost of a piece with each cut around it, and the cheapest cut. `__init__` writes that cost out.

Arrays on the ring are (rays, steps, pieces), so that several pieces are priced at once.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array, Field, Plane
from ...photo.features import JOINTS
from ...transforms.masks import dilated
from ...transforms.points import at_pixels
from ...transforms.ring import Ring, cheapest_cut, cut_costs
from . import parameters as tuning
from .slot import Quilt, Slot
from .source import Source, nearness


def _squared(values: Array) -> Array:
    return np.einsum("f...,f...->...", values, values)


def _next_ray(values: Array) -> Array:
    return np.concatenate([values[1:], values[:1]])


def _next_step(values: Array) -> Array:
    return np.concatenate([values[:, 1:], values[:, -1:]], 1)


def near_edges(window: Quilt) -> Plane:
    """Return a plane that rises to 1 toward the window's edge, and toward the end of what it shows."""
    return nearness(np.pad(window.bare[2:-2, 2:-2], 2, constant_values=True))


@dataclass(frozen=True)
class Cut:
    outline: Field
    inside: Array
    seam_costs: Plane  # the cost of the new seams, along them


@dataclass(frozen=True)
class Cutter:
    """It prices the cuts in one slot."""

    source: Source
    slot: Slot
    window: Quilt
    ring: Ring
    price: Plane  # of each pixel of the source
    price_rise: Plane  # what one more use adds to that
    near_edge: Plane  # as `near_edges` gives it

    @cached_property
    def _on_ring(self) -> tuple[Array, Array, Array]:
        """The window's features on the ring, and where it is filled and free."""
        window, pixels = self.window, self.ring.pixels[..., None]
        return at_pixels(window.features, pixels), window.filled.take(pixels), window.free.take(pixels)

    @cached_property
    def _rim(self) -> Array:
        """The fixed pixels that border on free ones."""
        return self.window.filled & ~self.window.free & dilated(self.window.free)

    @cached_property
    def _sums(self) -> list[Array]:
        """For each point: the cost that covering it removes, its free area and its bare area."""
        window = self.window
        refund = np.where(window.indices >= 0, (self.price - self.price_rise).take(window.indices), 0)
        planes = window.seam_costs + refund * window.free, window.free, window.bare
        return [self.ring.sums(plane)[..., None] for plane in planes]

    def _mismatch(self, pixels: Array, indices: Array) -> Array:
        return _squared(at_pixels(self.source.features, indices) - at_pixels(self.window.features, pixels))

    def _misplacement(self, pixels: Array, indices: Array) -> Array | float:
        """Return the cost of being of another kind than the layout has at these pixels, or off the flow."""
        slot, layout = self.slot, self.source.layout
        misfit = 0.0 if slot.misfit is None else slot.misfit.take(pixels)
        if slot.layout is None or layout is None:
            return misfit
        return misfit + _squared(at_pixels(layout, indices) - at_pixels(slot.layout, pixels))

    def _between(
        self, mismatch: Array, new: Array, following: Callable[[Array], Array], gaps: Array
    ) -> Array:
        """Return two costs for each pixel of a cut between a point and the one that follows it, `gaps` away.

        The first holds if the piece keeps the point, and the second if it keeps the one that follows.
        """
        old, filled, free = self._on_ring
        summed, overlaps = mismatch + following(mismatch), filled & following(filled)
        steps = (following(new[0]) - new[0]) ** 2 + (following(old[0]) - old[0]) ** 2
        edges = steps * (self.source.edges_hide_cuts / (tuning.edge_slope * gaps[..., None] ** 1.5))
        overlapping = summed / (2 + 2 * edges) + np.float32(tuning.length_cost)
        # A joint ends across the cut if it runs along it, and not if the cut breaks it.
        old_joints, new_joints = old[JOINTS], new[JOINTS]
        next_old, next_new = following(old_joints), following(new_joints)
        new_fall, old_rise = new_joints - next_new, (next_old - old_joints) * overlaps
        kept_with_first = np.maximum(new_fall, 0) * new_joints + np.maximum(old_rise, 0) * next_old
        kept_with_next = np.maximum(-new_fall, 0) * next_new + np.maximum(-old_rise, 0) * old_joints
        overlapping = overlapping / (1 + tuning.joint_discount * np.array([kept_with_first, kept_with_next]))
        costs = np.where(overlaps, overlapping, tuning.butt_joint_cost * summed) * (free & following(free))
        if not self.source.has_stones:
            return costs
        in_new = 1 - np.maximum(new_joints, next_new) / np.float32(tuning.joint_weight)
        in_old = 1 - np.maximum(old_joints, next_old) / np.float32(tuning.joint_weight)
        stones = tuning.merged_stone_cost * in_new * in_old + tuning.trimmed_stone_cost * (in_new + in_old)
        return costs + stones * (summed > tuning.same_pixel)

    def _region_costs(self, indices: Array, mismatch: Array) -> Array:
        """Return the cost of all that a cut at each step keeps of its ray, and of what it leaves bare."""
        filled, (gains, areas, bare) = self._on_ring[1], self._sums
        usable, is_carried_on = self.source.usable.take(indices), filled & (mismatch < tuning.same_pixel)
        per_pixel = self.price.take(indices) - is_carried_on * self.price_rise.take(indices)
        per_pixel += self._misplacement(self.ring.pixels[..., None], indices)
        per_pixel += (~usable & filled) * np.float32(tuning.masked_source_cost)
        amounts = per_pixel * areas - gains
        if self._rim.any():
            amounts += self.ring.sums(self._rim)[..., None] * mismatch
        amounts[:, 0] = 0  # The core is always taken.
        costs = amounts.cumsum(1)
        if bare.any():
            filling = (bare * usable * np.float32(tuning.unfilled_pixel_cost)).cumsum(1)
            costs += filling[:, -1:] - filling
        return costs

    def _costs(self, indices: Array) -> tuple[Array, Array, Array]:
        """Return the tangential, radial and region costs for each ray and step."""
        old, filled, _ = self._on_ring
        new = at_pixels(self.source.features, indices)
        mismatch = _squared(new - old) * filled
        across_ray, _ = self._between(mismatch, new, _next_step, self.ring.widths)
        outward_and_inward = self._between(mismatch, new, _next_ray, np.maximum(self.ring.lengths, 1))[::-1]
        near_unusable = self.source.cache.remember("nearness", lambda: nearness(~self.source.usable))
        near_beyond = self.near_edge.take(self.ring.pixels)[..., None]
        cramped = 1 + tuning.cramped_cost * np.maximum(near_unusable.take(indices), near_beyond)
        tangential = across_ray * (cramped * self.ring.lengths[..., None])
        radial = outward_and_inward * (cramped * self.ring.widths[..., None])
        return tangential, radial, self._region_costs(indices, mismatch)

    def totals(self, middles: Field) -> Array:
        """Return what the piece at each middle in the source would add to the cost, with its best cut."""

        def indices(pixels: Array) -> Array:
            return self.source.indices(self.slot.offsets.take(pixels) + middles)

        on_ring, (gains, _, bare) = indices(self.ring.pixels[..., None]), self._sums
        tangential, radial, region = self._costs(on_ring)
        totals = cut_costs(tangential + region, radial.cumsum(2))
        totals += (bare * ~self.source.usable.take(on_ring)).sum((0, 1)) * np.float32(tuning.left_bare_cost)
        core = self.ring.inside(np.zeros(len(region), np.intp))
        probes = np.flatnonzero(core & self.window.free)[:: tuning.core_stride, None]
        in_core = indices(probes)
        totals += tuning.core_stride * (self.price.take(in_core) + self._misplacement(probes, in_core)).sum(0)
        rim = np.flatnonzero(core & self._rim)[:, None]
        return totals + self._mismatch(rim, indices(rim)).sum(0) - gains[:, 0].sum()

    def cheapest(self, points: Field) -> Cut:
        """Return the best cut around the piece whose pixels lie at these points in the source."""
        ring, indices = self.ring, self.source.indices(points)
        costs = self._costs(indices.take(ring.pixels)[..., None])
        tangential, radial, region = (part[..., 0] for part in costs)
        stops = cheapest_cut(tangential + region, radial.cumsum(2))
        rays, steps = np.arange(len(stops)), np.arange(region.shape[1])
        is_kept, next_is_kept = steps <= stops[:, None], steps <= _next_ray(stops)[:, None]
        along = radial[0] * (next_is_kept & ~is_kept) + radial[1] * (is_kept & ~next_is_kept)
        along[rays, stops] += tangential[rays, stops]
        seam_costs = np.bincount(ring.pixels.ravel(), along.ravel(), indices.size).astype(np.float32)
        inside = ring.inside(stops)
        rim, taken = np.flatnonzero(inside & self._rim), np.flatnonzero(inside)
        seam_costs[rim] += self._mismatch(rim, indices.take(rim))
        seam_costs[taken] += self._misplacement(taken, indices.take(taken))
        outline = (ring.points[rays, stops] + _next_step(ring.points)[rays, stops]) / 2
        return Cut(outline, inside, seam_costs.reshape(indices.shape))
