"""Callers' arrays, checked and brought to the core's own form."""

from collections.abc import Iterable

import numpy as np

from ..arrays import Array, Plane, Planes
from ..errors import InputError
from ..parallel import for_strips
from ..transforms.color import luminance


def as_numbers(values: object, role: str) -> Array:
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "buif":
        raise InputError(f"The {role} must be an array of numbers, not {type(values).__name__}.")
    return array


def as_planes(image: object, role: str) -> Planes:
    """A float32 copy with channels first."""
    array = as_numbers(image, role)
    if array.ndim not in (2, 3) or (array.ndim == 3 and not 1 <= array.shape[2] <= 4):
        raise InputError(
            f"The {role} must be (height, width) or (height, width, 1 to 4 channels), not {array.shape}."
        )
    if array.size == 0:
        raise InputError(f"The {role} is empty: give one with pixels.")
    if array.dtype.kind in "iu" and array.dtype not in (np.uint8, np.uint16):
        raise InputError(f"The {role} is {array.dtype}: convert it to uint8, uint16 or floats from 0 to 1.")
    given = np.atleast_3d(array).transpose(2, 0, 1)
    planes = np.empty(given.shape, np.float32)
    white = np.float32(np.iinfo(array.dtype).max if array.dtype.kind == "u" else 1)

    def convert(rows: slice) -> None:
        planes[:, rows] = given[:, rows]
        if white > 1:
            planes[:, rows] /= white

    for_strips(convert, *given.shape[1:])  # or each channel would read the whole image from memory
    return planes


def as_map(values: object, role: str, low: float, high: float) -> Plane:
    """One number per pixel; of a colour picture, its brightness."""
    plane = luminance(as_planes(values, role))
    if not (low - 1e-3 <= plane.min() and plane.max() <= high + 1e-3):
        raise InputError(f"The {role} must hold values from {low:g} to {high:g}.")
    return np.clip(plane, low, high)


def common_channels(counts: Iterable[int]) -> int:
    """Colour if any has colour, and alpha if any has alpha."""
    known = set(counts)
    return (3 if known & {3, 4} else 1) + bool(known & {2, 4})


def channels_like(planes: Planes, count: int, opaque: float = 1) -> Planes:
    """Grey as colour and no alpha as opaque, where `count` channels need it."""
    if len(planes) == count:
        return planes
    colors = planes[:3] if len(planes) > 2 else planes[[0] * (3 if count > 2 else 1)]
    alpha = planes[-1:] if len(planes) in (2, 4) else np.full_like(planes[:1], opaque)
    return np.concatenate([colors, alpha])[:count]
