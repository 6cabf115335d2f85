"""Taking part of a picture, and filling in the rest of one."""

import numpy as np

from ..arrays import Array
from .blocks import block_mean
from .resizing import resize_linear

_SHIFTS = ((0, 0.5), (0.5, 0), (0.25, 0.25), (-0.25, 0.25))  # shares of the picture, down and across


def middle(planes: Array, side: int) -> Array:
    """The central square, or as much of it as there is."""
    top, left = (max(0, (length - side) // 2) for length in planes.shape[-2:])
    return planes[..., top : top + side, left : left + side]


def spread(planes: Array, weight: Array) -> Array:
    """Fill in where `weight` is below 1 with a smooth blend of the nearest known values."""
    if weight.min() >= 1 or max(weight.shape) == 1:
        return planes
    even = [(0, side % 2) for side in weight.shape]
    coarse_weight = block_mean(np.pad(weight, even), 2)
    coarse = block_mean(np.pad(planes * weight, [(0, 0), *even]), 2) / np.maximum(coarse_weight, 1e-20)
    filled = resize_linear(spread(coarse, np.minimum(4 * coarse_weight, 1)), weight.shape)
    return planes * weight + filled * (1 - weight)


def filled_from_elsewhere(planes: Array, is_known: Array) -> Array:
    """Fill in what is not known from shifted copies of the picture. That keeps its detail, but shows cuts."""
    planes, is_known = planes.copy(), is_known.copy()
    for shares in _SHIFTS:
        shift = np.multiply(shares, is_known.shape).astype(int).tolist()
        is_gained = np.roll(is_known, shift, (0, 1)) & ~is_known
        np.copyto(planes, np.roll(planes, shift, (1, 2)), where=is_gained)
        is_known |= is_gained
    return spread(planes, is_known.astype(np.float32))
