"""Callers' arrays, checked and brought to the core's own form."""

from typing import Any

import numpy as np

from ..arrays import Array, Image, Planes
from ..errors import InputError


def as_numbers(values: Any, role: str) -> Array:
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "buif":
        raise InputError(f"The {role} must be an array of numbers, not {type(values).__name__}.")
    return array


def as_planes(image: Any, role: str) -> Planes:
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
    planes = np.atleast_3d(array).transpose(2, 0, 1).astype(np.float32, order="C")
    if array.dtype.kind == "u":
        planes /= np.iinfo(array.dtype).max
    return planes


def as_image(planes: Planes) -> Image:
    return np.stack(list(planes), axis=-1)
