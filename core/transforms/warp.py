"""Moving periodic pictures along a field (Peyré 2009, equation 23), with cubic interpolation."""

from collections.abc import Callable, Sequence

import numpy as np

from ..arrays import Array, Field, Plane, Planes, Shape
from ..parallel import for_strips, strips
from .blocks import Enlarged
from .points import at_pixels

_MAP_PITCH = 6  # pixels between the places at which a smooth map is worked out


def _weights(after: Array) -> Array:
    """Catmull-Rom's, for four samples around a place that lies `after` the second."""
    before = 1 - after
    bend = -0.5 * after * before
    outer = bend * before, bend * after
    inner = before + outer[1] - 2 * outer[0], after + outer[0] - 2 * outer[1]
    return np.array([outer[0], *inner, outer[1]], np.float32)


def sample_cubic(planes: Planes, rows: Array, columns: Array) -> Array:
    """(channels, points) values. Only those at least two pixels inside the planes are right."""
    pitch, values = planes.shape[2], np.empty((len(planes), len(rows)), np.float32)
    for run in strips(len(rows), 2):
        top, left = np.floor(rows[run]), np.floor(columns[run])
        down, across = _weights(rows[run] - top), _weights(columns[run] - left)
        first = (top.astype(np.intp) - 1) * pitch + left.astype(np.intp) - 1
        samples = np.empty((4, 4, len(first)), np.float32)
        for plane, result in zip(planes.reshape(len(planes), -1), values, strict=True):
            for row, column in np.ndindex(4, 4):  # Of the modes, "wrap" is the fastest.
                plane[row * pitch + column :].take(first, out=samples[row, column], mode="wrap")
            result[run] = np.einsum("rp,rp->p", np.einsum("rcp,cp->rp", samples, across), down)
    return values


class Sampler:
    """Cubic interpolation at any places. Beyond an edge a picture wraps around, or else is mirrored."""

    def __init__(self, planes: Planes, wraps: tuple[bool, bool] = (False, False)) -> None:
        # A copy with a border would be simpler, but a photo with all its maps is large.
        self._planes, self._shape, self._wraps = np.ascontiguousarray(planes), planes.shape[1:], wraps

    def _folded(self, places: Array, axis: int) -> Array:
        length = self._shape[axis]
        if not places.size or (places.min() >= 0 and places.max() <= length - 1):
            return places
        if self._wraps[axis]:
            return places - length * np.floor(places / np.float32(length))
        return np.abs(length - 1 - np.abs(length - 1 - np.abs(places))).clip(max=length - 1)

    def folded(self, points: Field) -> Field:
        """Return the places within the picture that these stand for."""
        return self._folded(points.real, 1) + np.complex64(1j) * self._folded(points.imag, 0)

    def _near_edges(self, down: Array, right: Array) -> Array:
        lines, weights = [], []
        for places, length, does_wrap in zip((down, right), self._shape, self._wraps, strict=True):
            taps = np.floor(places).astype(np.intp) + np.arange(-1, 3)[:, None]
            lines.append(taps % length if does_wrap else taps.clip(0, length - 1))
            weights.append(_weights(places - np.floor(places)))
        pixels = lines[0][:, None] * self._shape[1] + lines[1]
        across = (np.einsum("rcp,cp->rp", one, weights[1]) for one in at_pixels(self._planes, pixels))
        return np.array([np.einsum("rp,rp->p", one, weights[0]) for one in across], np.float32)

    def at(self, rows: Array, columns: Array) -> Array:
        down, right = self._folded(rows.ravel(), 0), self._folded(columns.ravel(), 1)
        (height, width), count = self._shape, len(self._planes)
        near = np.flatnonzero((down < 1) | (down >= height - 2) | (right < 1) | (right >= width - 2))
        if len(near) == len(down):
            return self._near_edges(down, right).reshape(count, *rows.shape)
        values = sample_cubic(self._planes, down, right)
        values[:, near] = self._near_edges(down[near], right[near])
        return values.reshape(count, *rows.shape)


def remap(planes: Planes, source_of: Callable[[Field], Field], shape: Shape) -> Planes:
    """Resample a picture through a smooth map. Its places are shares of each picture, from the top left."""
    grid = [-(-side // _MAP_PITCH) + 2 for side in shape]
    top, left = ((count * _MAP_PITCH - side) / 2 for count, side in zip(grid, shape, strict=True))
    rows, columns = (np.indices(grid) + 0.5) * _MAP_PITCH
    seen = source_of((columns - left) / shape[1] + 1j * (rows - top) / shape[0])
    knots = np.array([seen.imag * planes.shape[1], seen.real * planes.shape[2]], np.float32) - 0.5
    places = Enlarged(knots, _MAP_PITCH, shape, (top, left))
    sampler, low, high = Sampler(planes), planes.min((1, 2), keepdims=True), planes.max((1, 2), keepdims=True)
    result = np.empty((len(planes), *shape), np.float32)
    for_strips(lambda strip: sampler.at(*places.rows(strip)).clip(low, high, result[:, strip]), *shape)
    return result


def warp(planes: Sequence[Plane], moves: Field) -> list[Plane]:
    """`plane(x - moves(x))` for each plane, at the pixels that `moves` covers."""
    sampler = Sampler(np.array(planes), (True, True))
    results = np.empty((len(planes), *moves.shape), np.float32)
    down, right = (np.arange(side, dtype=np.float32) for side in moves.shape)
    for rows in strips(len(down), 4 * len(right)):
        results[:, rows] = sampler.at(down[rows, None] + moves[rows].imag, right - moves[rows].real)
    return list(results)
