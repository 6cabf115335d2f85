"""Moving periodic pictures along a field (Peyré 2009, equation 23), with cubic interpolation."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array, Field, Plane, Planes, Shape
from ..parallel import for_strips, strips
from .blocks import Enlarged


def _weights(after: Array) -> Array:
    """Catmull-Rom's, for four samples around a place that lies `after` the second."""
    before = 1 - after
    bend = -0.5 * after * before
    outer = bend * before, bend * after
    inner = before + outer[1] - 2 * outer[0], after + outer[0] - 2 * outer[1]
    return np.array([outer[0], *inner, outer[1]], np.float32)


def _taps(positions: Array, length: int) -> tuple[Array, Array]:
    """The first of four samples in an axis padded by 1 and 2, and their weights."""
    whole = np.floor(positions)
    weights = _weights(positions - whole)
    whole -= length * np.floor((whole + 0.5) / length)
    return whole.astype(np.intp), weights


def _interpolated(source: Array, pitch: int, first: Array, down: Array, across: Array) -> Array:
    """Of a flat plane: the weighted sum of the 4x4 samples that start at each of `first`."""
    samples = np.empty((4, 4, *first.shape), np.float32)
    for row, column in np.ndindex(4, 4):
        # Of the modes, "wrap" is the fastest.
        source[row * pitch + column :].take(first, out=samples[row, column], mode="wrap")
    return np.einsum("r...,r...->...", np.einsum("rc...,c...->r...", samples, across), down)


def sample_cubic(planes: Planes, rows: Array, columns: Array) -> Array:
    """(channels, points) values at places that lie at least two pixels inside the planes."""
    pitch, flat = planes.shape[2], planes.reshape(len(planes), -1)
    top, left = np.floor(rows), np.floor(columns)
    starts = top.astype(np.intp) * pitch + left.astype(np.intp)
    between = np.flatnonzero((top != rows) | (left != columns))
    is_all = 4 * len(between) > 3 * len(rows)  # then picking out the whole pixels costs more than it saves
    values = np.empty((len(flat), len(rows)), np.float32) if is_all else flat.take(starts, 1, mode="clip")
    for run in strips(len(rows) if is_all else len(between), 2):
        chosen = run if is_all else between[run]
        down, across = _weights(rows[chosen] - top[chosen]), _weights(columns[chosen] - left[chosen])
        first = starts[chosen] - pitch - 1
        for source, result in zip(flat, values, strict=True):
            result[chosen] = _interpolated(source, pitch, first, down, across)
    return values


def remap(planes: Planes, rows: Array, columns: Array, pitch: int, shape: Shape) -> Planes:
    """The planes at places that are given every `pitch` pixels, on a grid with the result's middle."""
    grid = tuple(side * pitch for side in rows.shape)
    top, left = ((outer - inner) / 2 for outer, inner in zip(grid, shape, strict=True))
    places = Enlarged(np.array([rows, columns], np.float32), pitch, shape, (top, left))
    limits = np.array(planes.shape[1:], np.float32)[:, None] - 1
    bordered = np.pad(planes, ((0, 0), (2, 2), (2, 2)), "edge")
    low, high = planes.min((1, 2))[:, None], planes.max((1, 2))[:, None]
    result = np.empty((len(planes), *shape), np.float32)

    def sample_strip(strip: slice) -> None:
        here = places.rows(strip).reshape(2, -1)
        mirrored = np.abs(limits - np.abs(limits - np.abs(here)))
        down, right = mirrored.clip(0, limits) + 2
        result[:, strip] = (
            sample_cubic(bordered, down, right).clip(low, high).reshape(len(planes), -1, shape[1])
        )

    for_strips(sample_strip, *shape)
    return result


def warp(planes: Sequence[Plane], moves: Field) -> list[Plane]:
    """`plane(x - moves(x))` for each plane, at the pixels that `moves` covers."""
    height, width = planes[0].shape
    padded = [np.pad(plane, (1, 2), "wrap").ravel() for plane in planes]
    pitch = width + 3
    results = [np.zeros(moves.shape, np.float32) for _ in planes]
    down, right = (np.arange(side, dtype=np.float32) for side in moves.shape)
    for rows in strips(len(down), 4 * len(right)):
        first, row_weights = _taps(down[rows, None] + moves[rows].imag, height)
        columns, column_weights = _taps(right - moves[rows].real, width)
        first = first * pitch + columns
        for source, result in zip(padded, results, strict=True):
            result[rows] = _interpolated(source, pitch, first, row_weights, column_weights)
    return results
