"""Where each pixel of a patchwork comes from, and so where the places between its pixels do."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, Field
from .points import nearest

_STEEPEST = 3  # times the scale; a larger step is a seam on both sides of a pixel


@dataclass(frozen=True)
class Origins:
    """A place in the photo for each pixel. It is smooth within a piece, and jumps at a seam."""

    points: Field

    @cached_property
    def scale(self) -> float:
        """The usual number of the photo's pixels for each pixel. Level, empty areas do not count."""
        rows = self.points[:: 1 + len(self.points) // 64]
        steps = np.abs(np.diff(rows, axis=1))
        return float(np.median(steps[steps > 0])) if steps.any() else 1.0

    def _slope(self, axis: int) -> Field:
        """Return the step to the next pixel. Of the two beside a pixel, the smaller crosses no seam."""
        ahead = np.roll(self.points, -1, axis) - self.points
        behind = np.roll(ahead, 1, axis)
        slope = np.where(np.abs(ahead) < np.abs(behind), ahead, behind)
        upright = np.complex64(self.scale * (1 if axis else 1j))
        return np.where(np.abs(slope) > _STEEPEST * self.scale, upright, slope)

    @cached_property
    def slopes(self) -> tuple[Field, Field]:
        """The steps in the photo for one pixel down, and for one to the right."""
        return self._slope(0), self._slope(1)

    def pixels_near(self, points: Field) -> Array:
        (rows, columns), (height, width) = nearest(points), self.points.shape
        return rows % height * width + columns % width

    def at(self, points: Field) -> Field:
        """Return the origins of any places, each within the piece of its nearest pixel."""
        pixels, offsets = self.pixels_near(points), points - np.rint(points)
        down, right = (slope.take(pixels) for slope in self.slopes)
        return self.points.take(pixels) + down * offsets.imag + right * offsets.real
