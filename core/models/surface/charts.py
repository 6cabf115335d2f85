"""Flattening the surface around a site, with little stretch (Schmidt, Grimm and Wyvill 2006).

Rings of sites are laid down one after another, each where its neighbours put it. Places are complex, with the
grain along the real axis.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from ...flow.fields import unit
from ...parallel import parallel_map, runs
from ...transforms.points import nearest
from .sites import Sites
from .vectors import unfolded

_TORN = 0.8  # spacings by which a neighbour may lie off its place
_MOST_STRETCH = 1.4
_ABRUPT = 0.0  # the cosine of twice the angle between two neighbours' grain
_RELAXATIONS = 2
_OVERLAP = 3  # rings, after which a place counts as taken


@dataclass(frozen=True)
class Chart:
    """A texel at offset z from its site lies at `place + slope * z + shear * conj(z)`."""

    sites: Array
    places: Array
    slopes: Array
    shears: Array
    is_rim: Array  # where the chart is torn or stretched, or ends and the surface goes on


@dataclass(frozen=True)
class Atlas:
    sites: Sites
    frames: Array
    offsets: Array  # (sites, k): of the neighbours, in each site's frame
    turns: Array  # (sites, k): from each site's frame to its neighbours'
    texel_offsets: Array  # from their sites

    @classmethod
    def of(cls, sites: Sites, frames: Array) -> "Atlas":
        near, own = sites.neighbours, frames[..., None]
        normals = sites.normals.take(near, 1)
        offsets = unfolded(sites.positions.take(near, 1) - sites.positions[..., None], normals, own)
        turns = unit(unfolded(frames[0].take(near, 1), normals, own)).conj()
        moves = sites.texels.positions - sites.positions.repeat(sites.counts, 1)
        return cls(sites, frames, offsets, turns, in_site_frames(sites, frames, moves))

    def parted_across_grain(self) -> "Atlas":
        """Where the grain changes at once, as on the edge of a box, pieces end as boards do."""
        is_parted = (self.turns**2).real < _ABRUPT
        own = np.arange(len(self.sites))[:, None]
        sites = replace(self.sites, neighbours=np.where(is_parted, own, self.sites.neighbours))
        turns = np.where(is_parted, np.complex64(1), self.turns)
        return replace(self, sites=sites, offsets=self.offsets * ~is_parted, turns=turns)

    def _grown(self, seed: int, reach: float, heading: complex, bend: float) -> tuple[Array, Array, Array]:
        """The sites that were laid, and for all sites a place and a turn, which is 0 for the others."""
        sites, limit = self.sites, np.float32(bend * self.sites.spacing)
        places, turns = np.zeros((2, len(sites)), np.complex64)
        is_reached, front = np.zeros(len(sites), bool), np.array([seed])
        turns[seed], is_reached[seed], laid = 1, True, [front]
        cells = int(reach / sites.spacing) + 2
        ages = np.full((2 * cells + 1,) * 2, np.inf)  # the ring that first came to each cell of the plane
        while len(ring := sites.ring_around(front, is_reached)):
            near = sites.neighbours[ring]
            theirs = turns[near] * self.turns[ring]
            is_laid = theirs != 0
            counts = np.maximum(is_laid.sum(1, dtype=np.float32), 1)
            turn = unit(theirs.sum(1))
            turn *= np.exp(np.complex64(-1j) * np.clip(np.angle(turn * turn) / 2, -limit, limit))
            guesses = (places[near] - (theirs + turn[:, None]) * self.offsets[ring] / 2) * is_laid
            place = guesses.sum(1) / counts
            is_whole = (np.abs(guesses - place[:, None]) * is_laid).max(1) < _TORN * sites.spacing
            square = place.conj() * np.complex64(heading)
            rows, columns = (np.clip(part + cells, 0, 2 * cells) for part in nearest(square / sites.spacing))
            is_whole &= ages[rows, columns] >= len(laid) - _OVERLAP  # or a saddle would fold over itself
            is_kept = is_whole & (np.maximum(abs(square.real), abs(square.imag)) < reach)
            front = ring[is_kept]
            places[front], turns[front] = place[is_kept], turn[is_kept]
            cell = rows[is_kept], columns[is_kept]
            ages[cell] = np.minimum(ages[cell], len(laid))
            laid.append(front)
        return np.concatenate(laid), places, turns

    def chart(self, seed: int, reach: float, heading: complex, bend: float) -> Chart:
        """Of a square with this half side, in which the grain has this heading.

        It turns toward the grain by at most `bend` radians for each pixel.
        """
        laid, places, turns = self._grown(seed, reach + 3 * self.sites.spacing, heading, bend)
        near, offsets, turn = self.sites.neighbours[laid], self.offsets[laid], turns[laid]
        theirs = turns[near] * self.turns[laid]
        steps = (theirs + turn[:, None]) * offsets / 2
        misses = places[near] - places[laid, None] - steps
        is_joined = (theirs != 0) & (np.abs(misses) < 1.5 * _TORN * self.sites.spacing)
        counts = np.maximum(is_joined.sum(1, dtype=np.float32), 1)
        for _ in range(_RELAXATIONS):
            places[laid] += ((places[near] - places[laid, None] - steps) * is_joined).sum(1) / counts
        moves = places[near] - places[laid, None] - turn[:, None] * offsets
        slopes, shears = _fitted(offsets * is_joined, moves, self.sites.spacing)
        slopes += turn
        longest, shortest = np.abs(slopes) + np.abs(shears), np.abs(slopes) - np.abs(shears)
        is_rim = ~is_joined.all(1) | (longest > _MOST_STRETCH) | (shortest < 1 / _MOST_STRETCH)
        is_rim[0] = False
        return Chart(laid, places[laid], slopes, shears, is_rim)


def _fitted(offsets: Array, moves: Array, spacing: float) -> tuple[Array, Array]:
    """Least squares for `moves = a * offsets + b * conj(offsets)`, pulled toward 0."""
    energy = (np.abs(offsets) ** 2).sum(1) + np.float32(0.2 * spacing**2)
    skew = (offsets**2).sum(1)
    direct, mirrored = (moves * offsets.conj()).sum(1), (moves * offsets).sum(1)
    determinant = energy**2 - np.abs(skew) ** 2
    slope = (energy * direct - skew.conj() * mirrored) / determinant
    return slope, (energy * mirrored - skew * direct) / determinant


def in_site_frames(sites: Sites, frames: Array, vectors: Array) -> Array:
    """A vector of each texel's own plane."""
    texels, owners = sites.texels, np.repeat(np.arange(len(sites)), sites.counts)
    result = np.empty(len(owners), np.complex64)

    def convert(run: slice) -> None:
        normals = texels.normals.take(texels.triangles[run], 1)
        result[run] = unfolded(vectors[:, run], normals, frames.take(owners[run], 2))

    parallel_map(convert, runs(len(owners)))
    return result
