"""How a piece lies on the photo: upright, or turned and bent along a flow.

Places are complex numbers throughout this folder: the real part is the column, the imaginary part the row.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Field, Shape


def places(shape: Shape) -> Field:
    """Of each pixel of a window."""
    rows, columns = (np.arange(side, dtype=np.float32) for side in shape)
    return columns + np.complex64(1j) * rows[:, None]


def middle_of(shape: Shape) -> complex:
    return complex(shape[1] // 2, shape[0] // 2)


def nearest(points: Field) -> tuple[Array, Array]:
    """Rows and columns."""
    return np.rint(points.imag).astype(np.intp), np.rint(points.real).astype(np.intp)


@dataclass(frozen=True)
class Pose:
    heading: complex = 1  # of the flow in the result
    source_heading: complex = 1  # the direction in the photo that is laid along it
    curvature: float = 0.0  # per coarse pixel

    @property
    def is_upright(self) -> bool:
        return self == UPRIGHT

    def to_source(self, offsets: Field) -> Field:
        """From coarse offsets around a piece's middle to those around its middle in the photo."""
        if self.is_upright:
            return offsets
        bent = offsets * np.complex64(1 / self.heading)
        return (bent - np.complex64(0.5j * self.curvature) * bent.real**2) * np.complex64(self.source_heading)

    def from_source(self, offsets: Field) -> Field:
        straight = offsets * np.complex64(1 / self.source_heading)
        return (straight + np.complex64(0.5j * self.curvature) * straight.real**2) * np.complex64(
            self.heading
        )


UPRIGHT = Pose()
