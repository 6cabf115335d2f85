"""Parting a periodic landscape into basins, and joining those that only a low pass keeps apart."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Plane
from .masks import linked_roots


def basins(landscape: Plane) -> Array:
    """Return a number from 0 for each pixel, shared by those that drain to the same lowest place."""
    numbers = np.arange(landscape.size, dtype=np.int32).reshape(landscape.shape)
    lowest, downhill = landscape.copy(), numbers.copy()
    for axis, shift in ((0, 1), (0, -1), (1, 1), (1, -1)):
        beside = np.roll(landscape, shift, axis)
        np.copyto(downhill, np.roll(numbers, shift, axis), where=beside < lowest)
        np.minimum(lowest, beside, out=lowest)
    ends = downhill.ravel()
    while ((further := ends.take(ends)) != ends).any():
        ends = further
    return (np.cumsum(ends == numbers.ravel()) - 1).take(ends).reshape(landscape.shape)


def region_means(labels: Array, values: Array, weights: Array | None = None) -> Array:
    """Return the mean of the values under each label from 0. A label that is missing gets 0."""
    weighted = values if weights is None else values * weights
    totals = np.bincount(labels.ravel(), None if weights is None else weights.ravel())
    return (np.bincount(labels.ravel(), weighted.ravel()) / np.maximum(totals, 1e-9)).astype(np.float32)


@dataclass(frozen=True)
class Borders:
    """Each pair of regions that touch, with the length of its border and the landscape's mean along that."""

    first: Array
    second: Array
    lengths: Array
    heights: Array

    @classmethod
    def of(cls, labels: Array, landscape: Plane) -> "Borders":
        sides = []
        for axis in (0, 1):
            beside = np.roll(labels, 1, axis)
            differs = labels != beside
            higher = np.maximum(landscape, np.roll(landscape, 1, axis))
            sides.append((labels[differs], beside[differs], higher[differs]))
        first, second, heights = map(np.concatenate, zip(*sides, strict=True))
        return cls(first, second, np.ones(len(first)), heights).renumbered(np.arange(labels.max() + 1))

    def renumbered(self, numbers: Array) -> "Borders":
        """Return the borders that remain once each region has this new number."""
        first, second = np.sort([numbers[self.first], numbers[self.second]], 0).astype(np.int64)
        remains = first != second
        pairs, pair_of = np.unique((first * len(numbers) + second)[remains], return_inverse=True)
        lengths = self.lengths[remains]
        heights = region_means(pair_of, self.heights[remains], lengths)
        return Borders(*np.divmod(pairs, len(numbers)), np.bincount(pair_of, lengths), heights)

    def lowest_passes(self, count: int) -> tuple[Array, Array]:
        """Return the height of each region's lowest border, and the region beyond it."""
        own, other = np.hstack([[self.first, self.second], [self.second, self.first]])
        heights = np.tile(self.heights, 2)
        order = np.lexsort((heights, own))
        regions, firsts = np.unique(own[order], return_index=True)
        passes, beyond = np.full(count, np.inf), np.arange(count)
        passes[regions], beyond[regions] = heights[order[firsts]], other[order[firsts]]
        return passes, beyond


def flooded(borders: Borders, floors: Array, depth: float) -> Array:
    """Return a new number for each region, once all that are shallower than `depth` have spilled over.

    This is the watershed by dynamics (Grimaud 1992), with the mean along a border in place of its lowest
    point, so that one gap does not join two basins.
    """
    numbers = np.arange(len(floors))
    while True:
        passes, beyond = borders.lowest_passes(len(floors))
        spilling = np.flatnonzero(passes - floors < depth)
        if not len(spilling):
            return numbers
        joined = np.unique(linked_roots(len(floors), spilling, beyond[spilling]), return_inverse=True)[1]
        lowest = np.full(joined.max() + 1, np.inf)
        np.minimum.at(lowest, joined, floors)
        numbers, floors, borders = joined[numbers], lowest, borders.renumbered(joined)
