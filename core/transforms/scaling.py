"""Resizing pictures by a Lanczos filter, with the centres of the old and new grids together."""

import numpy as np

from ..arrays import Array, Planes, Shape
from ..parallel import parallel_map, strips
from .sampling import block_mean

_LOBES = 3


def _taps(old: int, new: int, span: float, wraps: bool) -> tuple[Array, Array]:
    """Indices and weights, (taps, new), for `new` pixels that cover the first `span` of `old`."""
    step = span / new
    width = max(1.0, step)
    centres = (np.arange(new) + 0.5) * step - 0.5
    first = np.ceil(centres - _LOBES * width).astype(np.intp)
    indices = first + np.arange(int(np.ceil(2 * _LOBES * width)))[:, None]
    distances = (indices - centres) / width
    weights = np.sinc(distances) * np.sinc(distances / _LOBES) * (np.abs(distances) < _LOBES)
    indices = indices % old if wraps else np.clip(indices, 0, old - 1)
    return indices, (weights / weights.sum(0)).astype(np.float32)


def _scaled_rows(plane: Array, indices: Array, weights: Array) -> Array:
    """Transposed, so that a second call scales the other axis."""
    result = np.empty((plane.shape[1], indices.shape[1]), np.float32)
    for rows in strips(indices.shape[1], plane.shape[1]):
        result[:, rows] = np.einsum("trx,tr->rx", plane.take(indices[:, rows], 0), weights[:, rows]).T
    return result


def scaled(planes: Planes, shape: Shape, wraps: tuple[bool, bool] = (False, False)) -> Planes:
    """Within the planes' own range of values. Along an axis that `wraps`, a picture keeps tiling."""
    old = planes.shape[1:]
    if old == tuple(shape):
        return planes
    # Block means do most of a large reduction, at a fraction of the cost.
    factor = max(1, int(min(old[0] / shape[0], old[1] / shape[1]) / 1.5))
    while any(wrap and length % factor for wrap, length in zip(wraps, old, strict=True)):
        factor -= 1
    taps = [_taps(old[axis] // factor, shape[axis], old[axis] / factor, wraps[axis]) for axis in (0, 1)]

    def scale(plane: Array) -> Array:
        reduced = block_mean(plane, factor) if factor > 1 else plane
        result = _scaled_rows(_scaled_rows(reduced, *taps[0]), *taps[1])
        return np.clip(result, plane.min(), plane.max(), out=result)

    return np.array(parallel_map(scale, planes))


def _neighbours(places: Array, factor: float, count: int) -> tuple[Array, Array, Array]:
    """The blocks before and after these pixels, and the share of the second."""
    position = np.clip((places + 0.5) / factor - 0.5, 0, count - 1)
    before = position.astype(np.intp)
    return before, np.minimum(before + 1, count - 1), (position - before).astype(np.float32)


def _between(start: Array, end: Array, share: Array) -> Array:
    end -= start
    end *= share
    end += start
    return end


class Enlarged:
    """The bilinear counterpart of `block_mean`, for smooth fields, made only where it is asked for."""

    def __init__(
        self, planes: Array, factor: float, shape: Shape, start: tuple[float, float] = (0, 0)
    ) -> None:
        before, after, share = _neighbours(np.arange(shape[1]) + start[1], factor, planes.shape[-1])
        self._wide = _between(planes.take(before, -1), planes.take(after, -1), share)
        self._above, self._below, self._share = _neighbours(
            np.arange(shape[0]) + start[0], factor, planes.shape[-2]
        )

    def rows(self, rows: slice) -> Array:
        above, below = self._wide.take(self._above[rows], -2), self._wide.take(self._below[rows], -2)
        return _between(above, below, self._share[rows, None])

    def at(self, rows: Array, columns: Array) -> Array:
        above, below = (self._wide[..., lines[rows], columns] for lines in (self._above, self._below))
        return _between(above, below, self._share[rows])


def enlarged(planes: Array, factor: float, shape: Shape) -> Array:
    return Enlarged(planes, factor, shape).rows(slice(None))
