"""Where each pixel of a UV map lies on its mesh."""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ...arrays import Array, Shape
from ...transforms.masks import eroded
from ...transforms.raster import Coverage, in_pixels, rasterize, signed_areas, slopes
from .vectors import cross, dot, normalized_vectors

_MARGIN = 3  # pixels around an island in which the surface runs on
_LONGEST_STEP = 2.5  # in the photo's pixels: texels that lie further apart need points between them
_MOST_GROWTH = 2.5  # how many more of the photo's pixels than texels the surface may hold


@dataclass(frozen=True)
class Mesh:
    triangles: Array  # (n, 3, 3), each with an area
    uvs: Array  # (n, 3, 2)

    @property
    def area_vectors(self) -> Array:
        first, second = ((self.triangles[:, at] - self.triangles[:, 0]).T for at in (1, 2))
        return cross(first, second) / 2

    @property
    def areas(self) -> Array:
        vectors = self.area_vectors
        return np.sqrt(dot(vectors, vectors))

    def texel_size(self, shape: Shape) -> float:
        """The usual one, by area on the surface."""
        areas, texels = self.areas, np.abs(signed_areas(in_pixels(self.uvs, shape))) + 1e-12
        order = (areas / texels).argsort()
        middle = order[np.searchsorted(areas[order].cumsum(), areas.sum() / 2)]
        mean = areas.sum() / min(texels.sum(), shape[0] * shape[1])
        area = np.clip(areas[middle] / texels[middle], mean / _MOST_GROWTH, mean * _MOST_GROWTH)
        return float(np.sqrt(area))


def _entries(coverage: Coverage, chosen: Array) -> Coverage:
    rows, columns = coverage.rows[chosen], coverage.columns[chosen]
    return replace(coverage, triangles=coverage.triangles[chosen], columns=columns, rows=rows)


def _joined(parts: list[Coverage]) -> Coverage:
    names = ("triangles", "columns", "rows")
    joined = {name: np.concatenate([getattr(part, name) for part in parts]) for name in names}
    return replace(parts[0], **joined)


def _first_claims(coverage: Coverage, is_taken: Array) -> Coverage:
    """One entry for each pixel that is not yet taken, and now is."""
    pixels, first = np.unique(coverage.pixels, return_index=True)
    is_new = ~is_taken[pixels]
    is_taken[pixels] = True
    return _entries(coverage, first[is_new])


def _one_for_each_pixel(coverage: Coverage) -> Coverage:
    """Of mirrored halves, the same one wins everywhere."""
    count = len(coverage.corners)
    ranks = (np.arange(count) + count * (signed_areas(coverage.corners) > 0)).take(coverage.triangles)
    order = ranks.argsort(kind="stable")[::-1]
    winners = np.full(coverage.shape[0] * coverage.shape[1], -1)
    winners[coverage.pixels[order]] = order
    return _entries(coverage, winners[winners >= 0])


def _with_margin(coverage: Coverage, steps: Array) -> Coverage:
    """A sliver that holds no pixel's middle gets its nearest pixel."""
    is_taken = np.zeros(coverage.shape[0] * coverage.shape[1], bool)
    pixels = coverage.pixels
    is_taken[pixels] = True
    may_extend = steps < 2 * _LONGEST_STEP
    is_edge = ~eroded(np.pad(is_taken.reshape(coverage.shape), 1, "wrap"))[1:-1, 1:-1].take(pixels)
    edge = _entries(coverage, np.flatnonzero(is_edge & may_extend.take(coverage.triangles)))
    slivers = np.flatnonzero(may_extend & (np.bincount(coverage.triangles, minlength=len(steps)) == 0))
    columns, rows = np.rint(coverage.corners[slivers].mean(1)).astype(np.int32).T
    slivers_only = _first_claims(replace(coverage, triangles=slivers, columns=columns, rows=rows), is_taken)
    parts, edge = [coverage, slivers_only], _joined([edge, slivers_only])
    moves = sorted(product(range(-_MARGIN, _MARGIN + 1), repeat=2), key=lambda move: math.hypot(*move))
    for down, right in (move for move in moves if 0 < math.hypot(*move) <= _MARGIN):
        moved = replace(edge, rows=edge.rows + down, columns=edge.columns + right)
        parts.append(_first_claims(moved, is_taken))
    return _joined(parts)


def _between_texels(corners: Array, counts: Array, shape: Shape) -> Coverage:
    """So many evenly scattered points in each triangle, at places that are no whole pixels."""
    triangles = np.repeat(np.arange(len(counts)), counts)
    shares = np.arange(len(triangles)) * np.array([[0.7548776662], [0.5698402910]]) % 1  # Roberts' sequence
    shares = np.where(shares.sum(0) > 1, 1 - shares, shares)
    start, first, second = corners[triangles].transpose(1, 2, 0)
    columns, rows = start + shares[0] * (first - start) + shares[1] * (second - start)
    return Coverage(corners, shape, triangles, columns, rows)


@dataclass(frozen=True)
class Texels:
    """Positions are in pixels of the photo."""

    pixels: Array  # flat numbers; -1 for points that only bridge a stretched part of the map
    positions: Array
    weights: Array | None  # from those at the triangles' corners
    triangles: Array  # each one's
    normals: Array  # of the triangles
    tangents: Array  # of the triangles: the way that u grows
    is_mirrored: Array  # of the triangles
    overlap: float  # the share of the map's area that lies on other parts of it

    @classmethod
    def of(cls, mesh: Mesh, shape: Shape, weights: Array | None = None) -> "Texels":
        """The mesh is measured in pixels of the photo already."""
        every = rasterize(mesh.uvs, shape)
        across, down = slopes(every.corners, mesh.triangles)
        steps = np.maximum(np.linalg.norm(across, axis=1), np.linalg.norm(down, axis=1))
        own = _one_for_each_pixel(every)
        covered, kept = (np.bincount(one.triangles, minlength=len(steps)) for one in (every, own))
        areas = signed_areas(every.corners)
        is_starved = (steps > _LONGEST_STEP) & (2 * kept >= covered)
        texels = _with_margin(own, steps)
        extras = _between_texels(every.corners, np.ceil(mesh.areas * is_starved).astype(np.intp), shape)
        values = mesh.triangles if weights is None else np.dstack([mesh.triangles, weights])
        found = np.hstack([part.interpolated(values) for part in (texels, extras)])
        return cls(
            np.concatenate([texels.pixels, np.full(len(extras.triangles), -1, np.int32)]),
            found[:3],
            None if weights is None else found[3].clip(0, 1),
            np.concatenate([texels.triangles, extras.triangles]),
            normalized_vectors(mesh.area_vectors).astype(np.float32),
            across.T.astype(np.float32),
            areas > 0,  # rows run down
            max(0.0, 1 - (len(own.triangles) + 2 * sum(shape)) / max(float(np.abs(areas).sum()), 1)),
        )

    def in_order(self, order: Array) -> "Texels":
        pixels, positions = self.pixels.take(order), self.positions.take(order, 1)
        weights, triangles = None if self.weights is None else self.weights.take(order), self.triangles[order]
        return replace(self, pixels=pixels, positions=positions, weights=weights, triangles=triangles)
