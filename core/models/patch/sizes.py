"""How large pieces are, and how coarse the picture is on which they are planned."""

import math

import numpy as np

from ...arrays import Array, Shape
from ...errors import InputError
from ...transforms.blocks import any_in_block
from ...transforms.masks import window_sums
from .mending import SMALLEST_WINDOW, TOO_LITTLE, shrunk

_FINEST_PLAN, _COARSEST_PLAN = 160, 44  # coarse pixels across a window
_LARGE_WINDOW, _LARGE_PLAN = 850, 128  # in pixels and coarse ones; its features are large too
_USUAL_FACTOR = 5
_MOST_SOURCE_PIXELS = 420**2  # coarse


def roomy_shape(usable: Array, wanted: Shape) -> Shape:
    """The largest window up to `wanted` whose inner part fits on usable pixels in enough places."""
    if usable.all():
        return shrunk(wanted, 1)
    shape = shrunk(wanted, 1)
    while True:
        block = max(1, min(shape) // 24)
        barred = any_in_block(~usable, block).astype(np.int32)
        inner = tuple(
            min(max(5, int(0.48 * side / block)), room)
            for side, room in zip(shape, barred.shape, strict=True)
        )
        room = np.count_nonzero(window_sums(barred, inner) == 0)
        if room > 0.12 * np.count_nonzero(barred == 0) or (room and max(shape) == SMALLEST_WINDOW):
            return shape
        if max(shape) == SMALLEST_WINDOW:
            raise InputError(TOO_LITTLE)
        shape = shrunk(shape, 0.8)


def plan_factor(window: Shape, photo: Shape) -> int:
    """Pixels of the photo for each coarse pixel. Planning then takes about as long as stitching."""
    side = math.sqrt(math.prod(window))
    finest = _LARGE_PLAN if side > _LARGE_WINDOW else _FINEST_PLAN
    wanted = max(min(_USUAL_FACTOR, side / _COARSEST_PLAN), side / finest)
    wanted = max(wanted, math.sqrt(math.prod(photo) / _MOST_SOURCE_PIXELS))
    return max(1, min(round(wanted), min(window) // 16))
