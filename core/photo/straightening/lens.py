"""The true proportions of a surface in perspective, which follow from the camera's focal length.

A tilt is a complex number. A place z in the photo shows the place z / (1 + tilt . z) of a flat picture of the
surface, in which parallel lines are parallel. Things grow toward the tilt, and the middle keeps its size.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Field, Shape
from ...transforms.points import Linear
from .sketch import dot

_USUAL_FOCAL_LENGTH = 0.88  # long sides; the main cameras of phones have 0.72 to 1.15
_FILM_DIAGONAL = 43.27  # millimetres, of the film by which focal lengths are stated
_GUESS_DOUBT = 0.25  # of the logarithm of that usual focal length
_STATED_DOUBT = 0.05  # of the logarithm of a stated one, which a crop may have changed
_TRIED_FACTORS = np.geomspace(0.5, 8, 161)  # on the focal length
_HORIZON = np.float32(0.05)  # Nearer to the horizon than this, depths are held.


def flattened(seen: Field, tilt: complex) -> Field:
    return seen / np.maximum(1 + dot(tilt, seen), _HORIZON)


def in_perspective(flat: Field, tilt: complex) -> Field:
    return flattened(flat, -tilt)


@dataclass(frozen=True)
class Lens:
    """Lengths are pixels, and places count from the middle of the picture."""

    focal_length: float
    doubt: float
    axis: complex = 0j  # where the optical axis meets the picture

    @classmethod
    def of(cls, shape: Shape, millimetres: float) -> "Lens":
        """Return the lens of a whole photo. A focal length of 0 is unknown."""
        if millimetres:
            return cls(millimetres * math.hypot(*shape) / _FILM_DIAGONAL, _STATED_DOUBT)
        return cls(_USUAL_FOCAL_LENGTH * max(shape), _GUESS_DOUBT)

    def cropped(self, middle: complex, zoom: float = 1) -> "Lens":
        """Return the lens of a part of the picture around this place."""
        return replace(self, focal_length=zoom * self.focal_length, axis=zoom * (self.axis - middle))

    def unforeshortening(self, tilt: complex) -> Linear:
        """Return the stretch that gives the flat picture its true proportions. It keeps areas."""
        ray = np.array([-self.axis.real, -self.axis.imag, self.focal_length])
        steps = np.eye(2, 3) - np.outer([tilt.real, tilt.imag], ray)
        (across, mixed), (_, down) = steps @ steps.T
        area = math.sqrt(across * down - mixed**2)
        root = Linear(complex(across + area, mixed), complex(mixed, down + area))
        return root.times(1 / math.sqrt(root.area))

    def fitted(self, tilt: complex, lines: tuple[complex, complex], doubt: float, *angles: float) -> "Lens":
        """Return the likeliest lens through which two flat directions meet at one of these angles.

        Both doubts have long tails, so a clear angle overrules the lens, and a wrong angle does not.
        """

        def unlikeliness(lens: Lens) -> float:
            true = lens.unforeshortening(tilt)
            between = np.angle((true.of(lines[1]) / true.of(lines[0])) ** 2) / 2
            misfit = min(abs(abs(between) - angle) for angle in angles) / doubt
            surprise = math.log(lens.focal_length / self.focal_length) / self.doubt
            return math.log1p(misfit**2) + 2 * math.log1p(surprise**2 / 2)

        lengths = (_TRIED_FACTORS * self.focal_length).tolist()
        lenses = (replace(self, focal_length=length) for length in lengths)
        return min(lenses, key=unlikeliness)
