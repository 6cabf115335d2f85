"""One step of the periodic Daubechies transform with filters of length 10, along the first axis."""

from math import comb

import numpy as np

from ..arrays import Array

_MOMENTS = 5


def _scaling_filter() -> Array:
    """Daubechies' construction: zeros at -1, and the roots of her polynomial within the unit circle."""
    zeros = [-1.0] * _MOMENTS
    for root in np.roots([comb(_MOMENTS - 1 + k, k) for k in reversed(range(_MOMENTS))]):
        zeros.append(min(np.roots([1, 4 * root - 2, 1]), key=abs))
    taps = np.poly(zeros).real
    return taps * np.sqrt(2) / taps.sum()


_LOW = _scaling_filter().tolist()
_HIGH = [tap * (-1) ** index for index, tap in enumerate(reversed(_LOW))]


def split(values: Array) -> tuple[Array, Array]:
    """Scaling and detail coefficients of an even number of samples."""
    low, high = np.zeros_like(values[::2]), np.zeros_like(values[::2])
    for tap, (smooth, sharp) in enumerate(zip(_LOW, _HIGH, strict=True), 1 - _MOMENTS):
        samples = np.roll(values[tap % 2 :: 2], -(tap // 2), 0)
        low += smooth * samples
        high += sharp * samples
    return low, high


def join(low: Array, high: Array) -> Array:
    values = np.zeros((2 * len(low), *low.shape[1:]), low.dtype)
    for tap, (smooth, sharp) in enumerate(zip(_LOW, _HIGH, strict=True), 1 - _MOMENTS):
        values[tap % 2 :: 2] += np.roll(smooth * low + sharp * high, tap // 2, 0)
    return values
