"""Places in a picture as complex numbers: the real part is the column and the imaginary part the row."""

from dataclasses import dataclass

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


@dataclass(frozen=True)
class Linear:
    """The linear map that takes a step across to `first`, and a step down to `second`."""

    first: complex
    second: complex

    def __call__(self, places: Field) -> Field:
        return np.complex64(self.first) * places.real + np.complex64(self.second) * places.imag

    def of(self, vector: complex) -> complex:
        return complex(self.first * vector.real + self.second * vector.imag)

    def after(self, other: "Linear") -> "Linear":
        return Linear(self.of(other.first), self.of(other.second))

    def times(self, factor: complex) -> "Linear":
        return Linear(self.first * factor, self.second * factor)

    @property
    def area(self) -> float:
        return (self.first.conjugate() * self.second).imag

    @property
    def inverse(self) -> "Linear":
        first, second = self.first / self.area, self.second / self.area
        return Linear(complex(second.imag, -first.imag), complex(-second.real, first.real))


IDENTITY = Linear(1, 1j)
