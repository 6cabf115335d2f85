"""Which triangle of a UV map covers each pixel."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Shape

_TOLERANCE = 1e-6  # pixels; a middle on an edge belongs to both triangles


def ragged_ranges(starts: Array, counts: Array) -> Array:
    """`arange(start, start + count)` for each pair, one after the other."""
    return np.arange(counts.sum()) + np.repeat(starts - (counts.cumsum() - counts), counts)


def in_pixels(uvs: Array, shape: Shape) -> Array:
    """Columns and rows, for UVs with v up."""
    return uvs.astype(np.float64) * (shape[1], -shape[0]) + (-0.5, shape[0] - 0.5)


def signed_areas(corners: Array) -> Array:
    first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return (first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2


def slopes(corners: Array, values: Array) -> tuple[Array, Array]:
    """How (triangles, 3, channels) values change from column to column, and from row to row."""
    first, second = (corners[:, number] - corners[:, 0] for number in (1, 2))
    to_first, to_second = (values[:, number] - values[:, 0] for number in (1, 2))
    areas = 2 * signed_areas(corners)[:, None]
    areas[areas == 0] = np.inf
    across = (to_first * second[:, 1:] - to_second * first[:, 1:]) / areas
    return across, (to_second * first[:, :1] - to_first * second[:, :1]) / areas


@dataclass(frozen=True)
class Coverage:
    """One entry for each pixel's middle in each triangle. Where triangles overlap, a pixel has several."""

    corners: Array  # of all triangles, in pixels
    shape: Shape
    triangles: Array
    columns: Array  # not yet wrapped into the picture
    rows: Array

    @property
    def pixels(self) -> Array:
        """Flat numbers, top row first."""
        return self.rows % self.shape[0] * self.shape[1] + self.columns % self.shape[1]

    def interpolated(self, values: Array) -> Array:
        """(channels, entries), from (triangles, 3, channels) values at the corners."""
        lefts = self.corners[:, 0, 0].astype(np.float32).take(self.triangles)
        right = self.columns.astype(np.float32) - lefts
        down = self.rows.astype(np.float32) - self.corners[:, 0, 1].astype(np.float32).take(self.triangles)
        terms = np.array([values[:, 0], *slopes(self.corners, values)], np.float32).transpose(2, 0, 1).copy()
        result = np.empty((len(terms), len(right)), np.float32)
        for channel, (start, across, along) in zip(result, terms, strict=True):
            channel[...] = start.take(self.triangles)
            channel += across.take(self.triangles) * right
            channel += along.take(self.triangles) * down
        return result


def _whole_numbers(low: Array, high: Array, most: int) -> tuple[Array, Array]:
    """The first from `low` to `high`, and how many there are."""
    first = np.ceil(low - _TOLERANCE).astype(np.intp)
    return first, np.clip(np.floor(high + _TOLERANCE).astype(np.intp) + 1 - first, 0, most)


def rasterize(uvs: Array, shape: Shape) -> Coverage:
    """`uvs` are (triangles, 3, 2). The picture repeats, and a triangle covers it at most once."""
    corners = in_pixels(uvs, shape)
    top, middle, bottom = np.take_along_axis(corners, corners[..., 1:].argsort(1), 1).transpose(1, 2, 0)
    first_rows, heights = _whole_numbers(top[1], bottom[1], shape[0])
    heights *= np.abs(signed_areas(corners)) > 1e-9
    owners, rows = np.repeat(np.arange(len(corners)), heights), ragged_ranges(first_rows, heights)

    def crossing(start: Array, end: Array) -> Array:
        """Where each row meets an edge. A level edge gives its start."""
        rise = end[1] - start[1]
        slant = (end[0] - start[0]) / np.where(np.abs(rise) > _TOLERANCE, rise, np.inf)
        return start[0].take(owners) + (rows - start[1].take(owners)) * slant.take(owners)

    long_side = crossing(top, bottom)
    other_side = np.where(rows < middle[1].take(owners), crossing(middle, top), crossing(middle, bottom))
    left, right = np.minimum(long_side, other_side), np.maximum(long_side, other_side)
    starts, widths = _whole_numbers(left, right, shape[1])
    columns = ragged_ranges(starts, widths).astype(np.int32)
    pixel_rows = np.repeat(rows.astype(np.int32), widths)
    return Coverage(corners, shape, np.repeat(owners, widths), columns, pixel_rows)
