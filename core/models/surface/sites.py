"""A coarse graph of the surface. It follows from the points alone, so any tangle of triangles will do."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array
from ...transforms.masks import linked_roots
from ...transforms.raster import ragged_ranges
from .texels import Texels
from .vectors import dot, normalized_vectors

_NEIGHBOURS = 12
_FARTHEST, _THICKEST = 1.9, 0.8  # in spacings: along the surface, and between two of its sheets
_SHARPEST = -0.6  # the cosine at an edge that the texture still passes over
_FACINGS = 6
_GRID_START = 1.37  # keeps level faces off the walls between voxels


def _facings(normals: Array) -> Array:
    axes = np.abs(normals * np.array([[1], [1.01], [1.02]], np.float32)).argmax(0)
    return 2 * axes + (np.take_along_axis(normals, axes[None], 0)[0] > 0)


def _pairs_of_near_voxels(voxels: Array, strides: Array) -> tuple[Array, Array]:
    """Each pair of sites once. `voxels` holds their numbers, in order."""
    firsts, seconds = [], []
    for move in ((0, 0), (0, 1), (1, -1), (1, 0), (1, 1)):
        middles = voxels + strides[:2] @ move
        starts = np.searchsorted(voxels, middles - 1) if any(move) else np.arange(1, len(voxels) + 1)
        counts = np.searchsorted(voxels, middles + 1, "right") - starts
        firsts.append(np.repeat(np.arange(len(voxels)), counts))
        seconds.append(ragged_ranges(starts, counts))
    return np.concatenate(firsts), np.concatenate(seconds)


def _neighbour_table(positions: Array, normals: Array, pairs: tuple[Array, Array], spacing: float) -> Array:
    first, second = pairs
    offsets = (positions.take(second, 1) - positions.take(first, 1)) / np.float32(spacing)
    sums = normals.take(first, 1) + normals.take(second, 1)
    distances, squared = np.sqrt(dot(offsets, offsets)), dot(sums, sums)
    is_linked = (distances < _FARTHEST) & (squared > 2 + 2 * _SHARPEST)
    is_linked &= dot(offsets, sums) ** 2 < _THICKEST**2 * squared
    first, second, distances = first[is_linked], second[is_linked], distances[is_linked]
    owners, others = np.concatenate([first, second]), np.concatenate([second, first])
    order = np.argsort(owners * 1024 + np.tile((distances * 500).astype(np.intp), 2), kind="stable")
    counts = np.bincount(owners, minlength=positions.shape[1])
    ranks = np.empty(len(order), np.intp)
    ranks[order] = ragged_ranges(np.zeros_like(counts), counts)
    is_mutual = np.tile(ranks.reshape(2, -1).max(0) < _NEIGHBOURS, 2)
    table = np.repeat(np.arange(len(counts))[:, None], _NEIGHBOURS, 1)
    table[owners[is_mutual], ranks[is_mutual]] = others[is_mutual]
    return table


@dataclass(frozen=True)
class Sites:
    """Each stands for the texels of one voxel that face one way."""

    texels: Texels  # in the order of their sites
    spacing: float
    starts: Array  # of each site's texels
    counts: Array
    positions: Array
    normals: Array
    neighbours: Array  # (sites, k), filled up with the site itself

    @classmethod
    def of(cls, texels: Texels, spacing: float) -> "Sites":
        cells = (texels.positions - texels.positions.min(1, keepdims=True)) / np.float32(spacing)
        cells += np.float32(_GRID_START)
        sizes = cells.max(1).astype(np.int64) + 2
        strides = np.array([sizes[1] * sizes[2], sizes[2], 1])
        keys = _facings(texels.normals).take(texels.triangles).astype(np.int64)
        for along, stride in zip(cells, strides, strict=True):
            keys += along.astype(np.int64) * (stride * _FACINGS)
        order = keys.argsort(kind="stable")
        keys, texels = keys.take(order), texels.in_order(order)
        starts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
        counts = np.diff(starts, append=len(keys))
        positions = (np.add.reduceat(texels.positions, starts, 1, np.float64) / counts).astype(np.float32)
        normals = normalized_vectors(np.add.reduceat(texels.normals.take(texels.triangles, 1), starts, 1))
        pairs = _pairs_of_near_voxels(keys[starts] // _FACINGS, strides)
        neighbours = _neighbour_table(positions, normals, pairs, spacing)
        return cls(texels, spacing, starts, counts, positions, normals, neighbours)

    def __len__(self) -> int:
        return len(self.starts)

    def texels_of(self, sites: Array) -> Array:
        return ragged_ranges(self.starts[sites], self.counts[sites])

    def means(self, values: Array) -> Array:
        """Over each site's texels."""
        return np.add.reduceat(values, self.starts, dtype=np.float32) / self.counts.astype(np.float32)

    def smoothed(self, values: Array, rounds: int) -> Array:
        for _ in range(rounds):
            values = values.take(self.neighbours).mean(1)
        return values

    def ring_around(self, front: Array, is_reached: Array) -> Array:
        """The neighbours that are not yet reached, and now are."""
        near = self.neighbours[front].ravel()
        ring = np.unique(near[~is_reached[near]])
        is_reached[ring] = True
        return ring

    @cached_property
    def parts(self) -> Array:
        """For each site, the first of those that it is connected to."""
        return linked_roots(len(self), np.arange(len(self)).repeat(_NEIGHBOURS), self.neighbours.ravel())
