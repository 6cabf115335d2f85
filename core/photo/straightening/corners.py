"""The part of a photo within four corners, seen square on."""

import numpy as np

from ...arrays import Array, Planes, Shape
from ...transforms.relief import turned_normals
from ...transforms.warp import remap
from .sketch import centred

_MAP_PITCH = 4


def homography(points: Array) -> Array:
    """The matrix that takes the unit square's corners to these."""
    rows, values = [], []
    for (u, v), (x, y) in zip(((0, 0), (1, 0), (1, 1), (0, 1)), points, strict=True):
        rows += [[u, v, 1, 0, 0, 0, -u * x, -v * x], [0, 0, 0, u, v, 1, -u * y, -v * y]]
        values += [x, y]
    return np.append(np.linalg.solve(rows, values), 1).reshape(3, 3)


def shape_within(points: Array, photo: Shape) -> Shape:
    """Each side is the geometric mean of its two in the photo, so the middle keeps its size."""
    top, right, bottom, left = np.hypot(*((np.roll(points, -1, 0) - points) * photo[::-1]).T)
    return max(1, round(np.sqrt(left * right))), max(1, round(np.sqrt(top * bottom)))


def within_corners(planes: Planes, points: Array) -> Planes:
    shape = shape_within(points, planes.shape[1:])
    grid = centred(tuple(-(-side // _MAP_PITCH) + 2 for side in shape)) * _MAP_PITCH
    square = np.array([grid.real / shape[1] + 0.5, grid.imag / shape[0] + 0.5, np.ones(grid.shape)])
    x, y, depth = np.einsum("ij,jyx->iyx", homography(points), square)
    depth = np.maximum(depth, 1e-3)
    rows, columns = y / depth * planes.shape[1] - 0.5, x / depth * planes.shape[2] - 0.5
    return remap(planes, rows, columns, _MAP_PITCH, shape)


def maps_within_corners(maps: dict[str, Planes], points: Array) -> dict[str, Planes]:
    """An OpenGL normal map turns with the picture."""
    straight = {role: within_corners(planes, points) for role, planes in maps.items()}
    if "normal" in maps:
        along_rows = complex(*(points[1] - points[0] + points[2] - points[3]) * maps["normal"].shape[:0:-1])
        straight["normal"] = turned_normals(straight["normal"], along_rows / abs(along_rows))
    return straight
