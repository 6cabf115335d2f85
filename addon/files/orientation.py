"""The eight ways in which EXIF says that a picture is stored."""

import numpy as np

from ...core.arrays import Array

# To stand it upright: whether to swap its axes, then whether to reverse x, and y.
_STEPS = {
    1: (False, False, False),
    2: (False, True, False),
    3: (False, True, True),
    4: (False, False, True),
    5: (True, False, False),
    6: (True, True, False),
    7: (True, True, True),
    8: (True, False, True),
}


def upright(pixels: Array, orientation: int) -> Array:
    """Top row first."""
    swaps, reverses_x, reverses_y = _STEPS[orientation]
    pixels = pixels.swapaxes(0, 1) if swaps else pixels
    return pixels[:: -1 if reverses_y else 1, :: -1 if reverses_x else 1]


def upright_points(points: Array, orientation: int) -> Array:
    """(x, y) as shares of the stored picture, from its top left, to the same of the upright one."""
    swaps, *reverses = _STEPS[orientation]
    points = points[..., ::-1] if swaps else points
    return np.where(reverses, 1 - points, points)


def stored_points(points: Array, orientation: int) -> Array:
    swaps, *reverses = _STEPS[orientation]
    points = np.where(reverses, 1 - points, points)
    return points[..., ::-1] if swaps else points


def orientation_of(swaps: bool, reverses_x: bool, reverses_y: bool) -> int:
    return next(number for number, steps in _STEPS.items() if steps == (swaps, reverses_x, reverses_y))
