"""Places in a picture as complex numbers: the real part is the column and the imaginary part the row."""

import numpy as np

from ..arrays import Array, Field, Shape


def places(shape: Shape) -> Field:
    """Return the place of each pixel."""
    rows, columns = (np.arange(side, dtype=np.float32) for side in shape)
    return columns + np.complex64(1j) * rows[:, None]


def middle_of(shape: Shape) -> complex:
    return complex(shape[1] // 2, shape[0] // 2)


def nearest(points: Field) -> tuple[Array, Array]:
    """Return the row and the column of the pixel nearest to each point."""
    return np.rint(points.imag).astype(np.intp), np.rint(points.real).astype(np.intp)


def rescaled(points: Field, old: Shape, new: Shape) -> Field:
    """Return where points lie once their picture is resized about its middle."""
    columns = (points.real + np.float32(0.5)) * np.float32(new[1] / old[1])
    rows = (points.imag + np.float32(0.5)) * np.float32(new[0] / old[0])
    return columns + np.complex64(1j) * rows - np.complex64(0.5 + 0.5j)


def at_pixels(planes: Array, pixels: Array) -> Array:
    """Return each plane's values at these flat pixel numbers."""
    return planes.reshape(len(planes), -1).take(pixels, 1, mode="wrap")
