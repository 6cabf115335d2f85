"""Pictures that tile along some axes and end along the others."""

from typing import Literal, TypeAlias

import numpy as np

from ..arrays import Array, Plane

Wraps: TypeAlias = tuple[bool, bool]  # whether a picture tiles down, and across
NO_WRAPS: Wraps = (False, False)
TILE: Wraps = (True, True)
Ending: TypeAlias = Literal["constant", "edge", "reflect"]


def extended(planes: Array, margin: int, wraps: Wraps, ending: Ending) -> Array:
    """Add a margin that repeats the picture where it tiles, and follows numpy's `ending` elsewhere."""
    unchanged = [(0, 0)] * (planes.ndim - 2)
    for does_wrap in set(wraps):
        margins = [(margin, margin) if own == does_wrap else (0, 0) for own in wraps]
        planes = np.pad(planes, unchanged + margins, "wrap" if does_wrap else ending)
    return planes


def without_margin(planes: Array, margin: int) -> Array:
    height, width = planes.shape[-2:]
    return planes[..., margin : height - margin, margin : width - margin]


def as_tile(plane: Plane, wraps: Wraps, odd_axis: int | None = None) -> Plane:
    """Add a mirror image along each axis that ends. Along `odd_axis` it changes sign, as a slope does."""
    for axis in (0, 1):
        if not wraps[axis]:
            mirrored = np.flip(plane, axis)
            plane = np.concatenate([plane, -mirrored if axis == odd_axis else mirrored], axis)
    return plane
