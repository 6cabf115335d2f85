"""Which way the grain runs at each site.

A direction without a sign is the tensor of its outer product. Those can be averaged in space, at any scale,
and each site reads from the mean what lies in its own plane.
"""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from ...arrays import Array
from ...transforms.histogram import ramp
from .sites import Sites
from .vectors import cross, dot, normalized_vectors

_CELLS = 56  # along the longest side of the finest grid
_PAIRS = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))
_TUBE = (0.52, 0.3)  # lengths of the mean normal, from which a place begins to be a tube, and wholly is
_CLEAR = (0.28, 0.5)  # and the same for how much more it bends one way than the other
_AXIS_SHARE = 0.07  # where the shape has no direction of its own
_UP = np.array([0.02, 0.2, 1], np.float32)


def _outer(vectors: Array) -> Array:
    return np.array([vectors[first] * vectors[second] for first, second in _PAIRS])


def _plain_frames(normals: Array) -> tuple[Array, Array]:
    helper = np.eye(3, dtype=np.float32)[:, np.abs(normals).argmin(0)]
    first = normalized_vectors(cross(normals, helper))
    return first, cross(normals, first)


def _doubled_in(tensors: Array, first: Array, second: Array) -> Array:
    """The doubled angle in each plane, as long as the direction is clear."""
    counted = np.array([1, 1, 1, 2, 2, 2], np.float32)[:, None]
    return (_outer(first + np.complex64(1j) * second) * tensors * counted).sum(0)


def _blurred(grid: Array) -> Array:
    """Its empty rim keeps the sides apart."""
    for axis in (1, 2, 3):
        grid = grid + (np.roll(grid, 1, axis) + np.roll(grid, -1, axis)) * np.float32(0.75)
    return grid


def _pooled(values: Array, places: Array, sites: Sites) -> Iterator[Array]:
    """Sums of the values around each site, ever wider. `places` are where the values lie."""
    low, high = sites.positions.min(1, keepdims=True), sites.positions.max(1, keepdims=True)
    extent = float((high - low).max()) + 1
    cell = max(extent / _CELLS, 2 * sites.spacing)
    while True:
        shape = tuple(((high - low)[:, 0] / cell).astype(int) + 5)
        cells = np.rint((np.clip(places, low, high) - low) / cell).astype(np.intp) + 2
        flat = np.ravel_multi_index(tuple(cells), shape, "clip")
        grid = np.array([np.bincount(flat, part, np.prod(shape)) for part in values], np.float32)
        grid = _blurred(grid.reshape(-1, *shape)).reshape(len(values), -1)
        shares, firsts = np.modf((sites.positions - low) / np.float32(cell) + 2)
        starts, total = np.ravel_multi_index(tuple(firsts.astype(np.intp)), shape), 0
        for corner in product((0, 1), repeat=3):
            nearness = [share if far else 1 - share for share, far in zip(shares, corner, strict=True)]
            weight = np.prod(nearness, 0)
            total = total + grid.take(starts + np.ravel_multi_index(corner, shape), 1) * weight
        yield np.asarray(total)
        if cell > extent:
            return
        cell *= 2


def _along_axis(axis: int, first: Array, second: Array) -> Array:
    """Where the surface faces the axis, the next one decides."""
    tensor = np.zeros((6, 1), np.float32)
    tensor[axis], tensor[(axis + 1) % 3] = 1, 0.08
    return _doubled_in(tensor, first, second)


def _vectors(doubled: Array, first: Array, second: Array) -> Array:
    angles = np.angle(doubled).astype(np.float32) / 2
    return first * np.cos(angles) + second * np.sin(angles)


def _from_around(sites: Sites, doubled: Array, first: Array, second: Array) -> Array:
    """For places without a direction of their own, such as the inside of a ring."""
    values = np.vstack([_outer(_vectors(doubled, first, second)) * np.abs(doubled), np.ones(len(sites))])
    means = [sums[:6] / sums[6] for sums in _pooled(values * sites.counts, sites.positions, sites)]
    return _doubled_in(np.mean(means[:-2] or means, 0), first, second)


def _along_shape(sites: Sites, first: Array, second: Array) -> Array:
    """The axis about which the normals turn, at the smallest scale at which the surface is a tube."""
    hinges = cross(sites.normals[..., None], sites.normals.take(sites.neighbours, 1))
    tensors = _outer(hinges / (dot(hinges, hinges) + np.float32(1e-6)) ** 0.25).mean(2)
    values = np.vstack([tensors, sites.normals, np.ones((1, len(sites)))]) * sites.counts
    total, left = np.zeros(len(sites), np.complex64), np.ones(len(sites), np.float32)
    for sums in _pooled(values, sites.positions, sites):
        flatness = np.sqrt(dot(sums[6:9], sums[6:9])) / sums[9]
        doubled = _doubled_in(sums[:6], first, second) / (sums[:3].sum(0) + np.float32(1e-3) * sums[9])
        share = left * ramp(flatness, *_TUBE) * ramp(np.abs(doubled), *_CLEAR) * np.abs(doubled)
        total += share * doubled
        left -= share
    fallback = _from_around(sites, total, first, second) + _AXIS_SHARE * _along_axis(2, first, second)
    return total + left * fallback


def _along_strokes(sites: Sites, strokes: Sequence[Array], first: Array, second: Array) -> Array:
    """The nearest strokes count the most."""
    lines = []
    for stroke in strokes:
        distances = np.pad(np.linalg.norm(np.diff(stroke, axis=0), axis=1).cumsum(dtype=float), (1, 0))
        stops = np.linspace(0, distances[-1], int(np.clip(distances[-1] / sites.spacing, 2, 4000)))
        lines.append(np.array([np.interp(stops, distances, part) for part in stroke.T]))
    tensors = _outer(normalized_vectors(np.hstack([np.gradient(line, axis=1) for line in lines])))
    total = np.zeros(len(sites), np.complex64)
    for level, sums in enumerate(_pooled(tensors, np.hstack(lines), sites)):
        total += _doubled_in(sums, first, second) * np.float32(0.1**level)
    return total


def grain_frames(sites: Sites, direction: str, strokes: Sequence[Array]) -> Array:
    """(3, 3, sites): along the grain, across it, and the normal. `direction` is shape, x, y, z or strokes."""
    first, second = _plain_frames(sites.normals)
    if direction == "shape":
        doubled = _along_shape(sites, first, second)
    elif direction == "strokes":
        doubled = _along_strokes(sites, strokes, first, second)
    else:
        doubled = _along_axis("xyz".index(direction), first, second)
    along = _vectors(doubled, first, second)
    along *= np.where(dot(along, _UP) < 0, np.float32(-1), np.float32(1))  # so that the photo's top is up
    return np.array([along, cross(sites.normals, along), sites.normals], np.float32)
