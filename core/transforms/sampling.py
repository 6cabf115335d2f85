"""Reading pictures between their pixels, on the torus."""

from functools import reduce

import numpy as np

from ..arrays import Array, Shape


def _stretch_axis(values: Array, count: int, axis: int) -> Array:
    old = values.shape[axis]
    if old == count:
        return values
    position = np.arange(count) * (old / count)
    before = position.astype(np.intp)
    fraction = (position - before).astype(np.float32).reshape((-1,) + (1,) * (-1 - axis))
    start = values.take(before, axis)
    moved = values.take((before + 1) % old, axis)
    moved -= start
    moved *= fraction
    moved += start
    return moved


def stretch(planes: Array, shape: Shape) -> Array:
    """Bilinear resizing for smooth fields. The top left pixel stays in place, as in the pyramid."""
    return _stretch_axis(_stretch_axis(planes, shape[1], -1), shape[0], -2)


def middle(planes: Array, side: int) -> Array:
    """The central square, or as much of it as there is."""
    top, left = (max(0, (length - side) // 2) for length in planes.shape[-2:])
    return planes[..., top : top + side, left : left + side]


def block_mean(planes: Array, factor: int) -> Array:
    """Shrink by a whole factor, dropping the rows and columns that do not fill a block."""
    height, width = (side // factor for side in planes.shape[-2:])
    kept = planes[..., : height * factor, : width * factor]
    rows: Array = reduce(np.add, (kept[..., offset::factor, :] for offset in range(factor)))
    return reduce(np.add, (rows[..., offset::factor] for offset in range(factor))) / factor**2


def spread(planes: Array, weight: Array) -> Array:
    """Fill in where `weight` is below 1 with a smooth blend of the nearest known values."""
    if weight.min() >= 1 or max(weight.shape) == 1:
        return planes
    even = [(0, side % 2) for side in weight.shape]
    coarse_weight = block_mean(np.pad(weight, even), 2)
    coarse = block_mean(np.pad(planes * weight, [(0, 0), *even]), 2) / np.maximum(coarse_weight, 1e-20)
    filled = stretch(spread(coarse, np.minimum(4 * coarse_weight, 1)), weight.shape)
    return planes * weight + filled * (1 - weight)
