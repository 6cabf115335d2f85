"""Keeping frames as sharp as their still.

Stretching and fading blur a frame, and squeezing sharpens it, so that a loop would seem to breathe.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ...arrays import Array, Plane, Planes
from ...parallel import map_planes

_GAINS = (0.75, 1.3)  # Beyond these, edges would get halos.


def _detail(plane: Plane) -> Plane:
    """Return what lies within about two pixels."""
    smooth = plane
    for shift, axis in product((1, 2), (0, 1)):
        smooth = np.roll(smooth, shift, axis) + np.roll(smooth, -shift, axis) + smooth
    return plane - smooth * np.float32(1 / 81)


def _powers(details: list[Plane], normals: slice | None) -> Array:
    """A normal map's channels count as one, since turning passes detail from one to the other."""
    powers = np.array([detail.var() for detail in details])
    if normals:
        powers[normals] = powers[normals].mean()
    return powers


@dataclass(frozen=True)
class Sharpness:
    powers: Array  # of each channel's detail
    normals: slice | None

    @classmethod
    def of(cls, still: Planes, normals: slice | None) -> "Sharpness":
        return cls(_powers(list(map(_detail, still)), normals), normals)

    def restored(self, frame: Planes) -> Planes:
        """Change the frame in place, and return it."""
        details = map_planes(_detail, frame, frame[0].size)
        gains = np.sqrt(self.powers / (_powers(details, self.normals) + 1e-18)).clip(*_GAINS)
        for plane, detail, gain in zip(frame, details, gains, strict=True):
            plane += detail * np.float32(gain - 1)
        return frame
