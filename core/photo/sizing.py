"""The scale at which a photo is learned."""

import math

from ..arrays import Shape

SMALLEST_SIDE = 16
_SHOWN = 0.58  # the share of the surface that a tile shows; the rest gives its seams room
_SHORT_SIDE, _MOST_WIDENING = 1.16, 1.14  # a long, narrow photo stays larger, to span the tile and overlap
_LEAST_SIDE = 300  # pixels; a photo shrunk further would lose its texture
_WORTH_SHRINKING = 0.9


def whole_factor(shape: Shape, most_pixels: int) -> int:
    """By which a photo must be shrunk to have no more pixels than this."""
    return max(1, min(math.ceil(math.sqrt(math.prod(shape) / most_pixels)), min(shape) // SMALLEST_SIDE))


def fitting_scale(shape: Shape, surface: float, tile: Shape, layered_axis: int | None) -> float:
    """At most 1. `surface` is the share of the photo that is used. A trim shows all its layers."""
    if layered_axis is not None:
        return min(1.0, max(tile[layered_axis] / shape[layered_axis], SMALLEST_SIDE / min(shape)))
    by_area = math.sqrt(math.prod(tile) / (_SHOWN * surface * math.prod(shape)))
    by_sides = _SHORT_SIDE * max(tile[0] / shape[0], tile[1] / shape[1])
    scale = max(by_area, min(by_sides, _MOST_WIDENING * by_area), _LEAST_SIDE / min(shape))
    return scale if scale < _WORTH_SHRINKING else 1.0
