"""Where the next piece goes, so that a mesh is covered outward from one place."""

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...transforms.histogram import thinned
from .sites import Sites
from .vectors import dot

_SEARCHED_DEPTH = 1.6  # times the wanted depth: how far to look
_GAP_DEPTH = 0.4  # times the wanted depth: a shallower bare area is only a gap
_DISTANCE_COST = 0.2  # beside depth, so that the oldest bare site is covered


@dataclass
class Frontier:
    sites: Sites
    is_wanted: Array
    is_bare: Array
    ages: Array  # of each site: the first piece that came near it
    pieces: int = 0

    @classmethod
    def of(cls, sites: Sites, is_wanted: Array) -> "Frontier":
        return cls(sites, is_wanted, np.ones(len(sites), bool), np.full(len(sites), np.inf))

    @property
    def share_done(self) -> float:
        return 1 - np.count_nonzero(self.is_bare & self.is_wanted) / max(1, np.count_nonzero(self.is_wanted))

    def advance(self, touched: Array, is_texel_filled: Array) -> None:
        """Count a piece that has reached these sites."""
        self.pieces += 1
        counts, is_filled = self.sites.counts[touched], is_texel_filled[self.sites.texels_of(touched)]
        self.is_bare[touched] = ~np.logical_and.reduceat(is_filled, counts.cumsum() - counts)
        near = self.sites.neighbours[touched[~self.is_bare[touched]]].ravel()
        self.ages[near] = np.minimum(self.ages[near], self.pieces)

    def next_seed(self, depth: float, rng: np.random.Generator) -> tuple[int, bool]:
        """Return a bare site about `depth` from what is filled, and whether only a gap is left there."""
        sites, left = self.sites, np.flatnonzero(self.is_bare & self.is_wanted)
        start = int(left[self.ages[left].argmin()])
        if self.ages[start] == np.inf:
            start = int(rng.choice(left))
        is_reached, rings = ~self.is_bare, [np.array([start])]
        is_reached[start] = True
        for _ in range(math.ceil(_SEARCHED_DEPTH * depth / sites.spacing)):
            rings.append(sites.ring_around(rings[-1], is_reached))
        bare = np.concatenate(rings)
        border = bare[~self.is_bare[sites.neighbours[bare]].all(1)]
        if not len(border):
            return start, False
        tried, marks = thinned(bare, 300), np.append(start, thinned(border, 150))
        offsets = sites.positions[:, tried, None] - sites.positions[:, None, marks]
        distances = np.sqrt(dot(offsets, offsets))
        depths = distances.min(1)
        best = (np.minimum(depths, depth) - _DISTANCE_COST * distances[:, 0]).argmax()
        return int(tried[best]), bool(depths.max() < _GAP_DEPTH * depth and not len(rings[-1]))
