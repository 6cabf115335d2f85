"""Which triangle of a UV map covers each pixel."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Shape

_PIXELS_AT_ONCE = 1 << 20


@dataclass(frozen=True)
class Coverage:
    """One entry for each pixel's middle in each triangle. Where triangles overlap, a pixel has several."""

    pixels: Array  # flat numbers, top row first
    triangles: Array
    weights: Array  # (entries, 3) barycentric

    def interpolated(self, values: Array) -> Array:
        """From (triangles, 3, channels) values at the corners."""
        return np.einsum("nk,nkc->nc", self.weights, values[self.triangles])


def _cross(first: Array, second: Array) -> Array:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def _covered(
    corners: Array, numbers: Array, starts: Array, sizes: Array, shape: Shape
) -> tuple[Array, Array, Array]:
    """Tests every pixel in the boxes of these triangles."""
    counts = sizes[numbers].prod(1)
    triangles = np.repeat(numbers, counts)
    within = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
    down, right = np.divmod(within, sizes[triangles, 0])
    points = starts[triangles] + np.column_stack([right, down])
    a, b, c = (corners[triangles] - points[:, None]).transpose(1, 0, 2)
    areas = np.column_stack([_cross(b, c), _cross(c, a), _cross(a, b)])
    weights = areas / areas.sum(1, keepdims=True)
    inside = (weights >= -1e-6).all(1)
    pixels = points[inside, 1] % shape[0] * shape[1] + points[inside, 0] % shape[1]
    return pixels, triangles[inside], weights[inside].astype(np.float32)


def rasterize(uvs: Array, shape: Shape) -> Coverage:
    """`uvs` are (triangles, 3, 2), with v up. The picture repeats, and a triangle covers it at most once."""
    height, width = shape
    corners = uvs.astype(np.float64) * (width, -height) + (-0.5, height - 0.5)
    starts = np.ceil(corners.min(1)).astype(np.intp)
    sizes = np.clip(np.floor(corners.max(1)).astype(np.intp) + 1 - starts, 0, (width, height))
    has_area = np.abs(_cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])) > 1e-9
    numbers = np.flatnonzero(has_area & sizes.all(1))
    batches = sizes[numbers].prod(1).cumsum() // _PIXELS_AT_ONCE
    groups = np.split(numbers, np.flatnonzero(np.diff(batches)) + 1)
    parts = [_covered(corners, group, starts, sizes, shape) for group in groups]
    return Coverage(*(np.concatenate(part) for part in zip(*parts, strict=True)))
