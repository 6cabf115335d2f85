"""The part of a photo within four corners, seen square on."""

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Field, Planes, Shape
from ...transforms.relief import turned_normals
from ...transforms.warp import remap
from .lens import Lens

_CORNER_DOUBT = math.radians(0.7)  # of the angle between two marked sides


def homography(points: Array) -> Array:
    """Return the matrix that takes the unit square's corners to these."""
    rows, values = [], []
    for (u, v), (x, y) in zip(((0, 0), (1, 0), (1, 1), (0, 1)), points, strict=True):
        rows += [[u, v, 1, 0, 0, 0, -u * x, -v * x], [0, 0, 0, u, v, 1, -u * y, -v * y]]
        values += [x, y]
    return np.append(np.linalg.solve(rows, values), 1).reshape(3, 3)


@dataclass(frozen=True)
class Marked:
    """A rectangle on the surface."""

    points: Array  # its corners, as shares of the photo
    shape: Shape  # with its true proportions, and as many pixels as its middle has

    @classmethod
    def of(cls, points: Array, photo: Shape, lens: Lens) -> "Marked":
        pixels = (points - 0.5) * photo[::-1]
        x, y, depth = homography(pixels) @ (0.5, 0.5, 1)
        middle = complex(x, y) / depth
        # The last row of the inverse is the vanishing line.
        horizon = np.linalg.inv(homography(pixels - (middle.real, middle.imag)))[2]
        tilt = complex(*horizon[:2]) / horizon[2]
        seen = pixels @ (1, 1j) - middle
        top_left, top_right, _, bottom_left = (seen / (1 + (tilt.conjugate() * seen).real)).tolist()
        across, down = top_right - top_left, bottom_left - top_left
        lens = lens.cropped(middle).fitted(tilt, (across, down), _CORNER_DOUBT, math.pi / 2)
        true = lens.unforeshortening(tilt)
        return cls(points, (max(1, round(abs(true.of(down)))), max(1, round(abs(true.of(across))))))

    def _to_photo(self, shares: Field) -> Field:
        square = np.array([shares.real, shares.imag, np.ones(shares.shape)])
        x, y, depth = np.einsum("ij,jyx->iyx", homography(self.points), square)
        return (x + 1j * y) / np.maximum(depth, 1e-3)

    def within(self, planes: Planes) -> Planes:
        return remap(planes, self._to_photo, self.shape)

    def maps_within(self, maps: dict[str, Planes]) -> dict[str, Planes]:
        """An OpenGL normal map turns with the picture."""
        straight, points = {role: self.within(planes) for role, planes in maps.items()}, self.points
        if "normal" in maps:
            top_and_bottom = points[1] - points[0] + points[2] - points[3]
            along_rows = complex(*top_and_bottom * maps["normal"].shape[:0:-1])
            straight["normal"] = turned_normals(straight["normal"], along_rows / abs(along_rows))
        return straight
