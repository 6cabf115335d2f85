"""Changing a picture's size by whole blocks of pixels: their means, and the smooth way back."""

import math
from functools import reduce

import numpy as np

from ..arrays import Array, Pair, Shape
from ..parallel import for_strips

_WORTH_NO_COPY = 1 << 18  # pixels


def block_mean(planes: Array, factor: int) -> Array:
    """Shrink by a whole factor, dropping the rows and columns that do not fill a block."""
    height, width = (side // factor for side in planes.shape[-2:])
    result = np.empty((*planes.shape[:-2], height, width), np.result_type(planes, np.float32))

    def fill(strip: slice) -> None:
        kept = planes[..., strip.start * factor : strip.stop * factor, : width * factor]
        rows = kept[..., ::factor, :].copy()
        for offset in range(1, factor):
            rows += kept[..., offset::factor, :]
        sums: Array = reduce(np.add, (rows[..., offset::factor] for offset in range(factor)))
        np.divide(sums, factor**2, out=result[..., strip, :])

    for_strips(fill, height, max(1, planes.shape[-1]))
    return result


def padded_block_mean(planes: Array, factor: int) -> Array:
    """Block means, with a last block that the edge's pixels fill up."""
    height, width = planes.shape[-2:]
    if not height % factor and not width % factor:
        return block_mean(planes, factor)

    def filled_up(part: Array) -> Array:
        spare = [(0, -length % factor) for length in part.shape[-2:]]
        return block_mean(np.pad(part, [(0, 0)] * (part.ndim - 2) + spare, "edge"), factor)

    if min(height, width) < factor or height * width < _WORTH_NO_COPY:
        return filled_up(planes)
    top, left = height - height % factor, width - width % factor
    means = block_mean(planes, factor)
    if left < width:
        means = np.concatenate([means, filled_up(planes[..., :top, left:])], -1)
    return np.concatenate([means, filled_up(planes[..., top:, :])], -2) if top < height else means


def as_counts(mask: Array, factor: int) -> Array:
    """In the smallest type that holds a block's sum."""
    return mask.view(np.uint8) if factor < 16 else mask.astype(np.min_scalar_type(factor**2))


def any_in_block(mask: Array, factor: int) -> Array:
    return padded_block_mean(as_counts(mask, factor), factor) > 0


def halved(planes: Array) -> Array:
    """Means of 2x2 blocks. An odd last row or column stands for two."""
    for axis in (-2, -1):
        starts = np.arange(0, planes.shape[axis], 2)
        planes = planes.take(starts, axis) + planes.take(starts + 1, axis, mode="clip")
    planes *= np.float32(0.25)
    return planes


def _neighbours(places: Array, factor: float, count: int) -> tuple[Array, Array, Array]:
    """The blocks before and after these pixels, and the share of the second."""
    position = np.clip((places + 0.5) / factor - 0.5, 0, count - 1)
    before = position.astype(np.intp)
    return before, np.minimum(before + 1, count - 1), (position - before).astype(np.float32)


def between(start: Array, end: Array, share: Array) -> Array:
    """Interpolate, in the memory of `end`."""
    end -= start
    end *= share
    end += start
    return end


class Enlarged:
    """The bilinear counterpart of `block_mean`, for smooth fields, made only where it is asked for."""

    def __init__(self, planes: Array, factor: float | Pair, shape: Shape, start: Pair = (0, 0)) -> None:
        down, across = factor if isinstance(factor, tuple) else (factor, factor)
        before, after, share = _neighbours(np.arange(shape[1]) + start[1], across, planes.shape[-1])
        self._wide = between(planes.take(before, -1, mode="wrap"), planes.take(after, -1, mode="wrap"), share)
        rows = np.arange(shape[0]) + start[0]
        self._above, self._below, self._share = _neighbours(rows, down, planes.shape[-2])

    def rows(self, rows: slice) -> Array:
        above, below = self._wide.take(self._above[rows], -2), self._wide.take(self._below[rows], -2)
        return between(above, below, self._share[rows, None])

    def at(self, rows: Array, columns: Array) -> Array:
        flat, width = self._wide.reshape(*self._wide.shape[:-2], -1), self._wide.shape[-1]
        above, below = (flat.take(lines[rows] * width + columns, -1) for lines in (self._above, self._below))
        return between(above, below, self._share[rows])


def enlarged(planes: Array, factor: float | Pair, shape: Shape) -> Array:
    wide = Enlarged(planes, factor, shape)
    if math.prod(shape) < _WORTH_NO_COPY:
        return wide.rows(slice(None))
    result = np.empty((*planes.shape[:-2], *shape), planes.dtype)

    def fill(rows: slice) -> None:
        result[..., rows, :] = wide.rows(rows)

    for_strips(fill, *shape)
    return result


def stretched(planes: Array, shape: Shape) -> Array:
    """Enlarge a smooth field to any shape, edge to edge."""
    return enlarged(planes, (shape[0] / planes.shape[-2], shape[1] / planes.shape[-1]), shape)
