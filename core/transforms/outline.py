"""Closed curves: the band around one, the cheapest path along that band, and the pixels inside."""

from itertools import pairwise

import numpy as np

from ..arrays import Array, Field, Shape

_SEGMENT, _LEAD = 48, 12  # points; paths from different starts have merged after the lead


def _smoothed(curve: Field, sigma: float) -> Field:
    gain = np.exp(-2 * (np.pi * sigma * np.fft.fftfreq(len(curve))) ** 2)
    return np.fft.ifft(np.fft.fft(curve) * gain).astype(np.complex64)


def band_around(outline: Field, reach: int) -> Field:
    """Return (points, 2 * reach + 1) places across a closed curve, from its inside to its outside."""
    closed = np.append(outline, outline[0])
    distances = np.pad(np.abs(np.diff(closed)).cumsum(), (1, 0)).astype(float)
    count = max(8, int(distances[-1] / 1.5))
    curve = np.interp(np.linspace(0, distances[-1], count, endpoint=False), distances, closed)
    curve = _smoothed(curve, reach / 3)
    wide = _smoothed(curve, reach)
    tangents = np.roll(wide, -1) - np.roll(wide, 1)
    normals = np.complex64(-1j) * tangents / (np.abs(tangents) + np.float32(1e-9))
    return curve[:, None] + normals[:, None] * np.arange(-reach, reach + 1, dtype=np.float32)


def cheapest_path(costs: Array) -> Array:
    """Return a step for each point of a loop, changing by at most 1. Segments are solved side by side."""
    count, steps = costs.shape
    points = np.arange(-_LEAD, _SEGMENT + _LEAD)[:, None] + np.arange(0, count, _SEGMENT)
    totals = np.full((*points.shape, steps + 2), np.inf, np.float32)
    totals[..., 1:-1] = costs.take(points, 0, mode="wrap")
    for before, current in pairwise(totals):
        current[:, 1:-1] += np.minimum(np.minimum(before[:, :-2], before[:, 2:]), before[:, 1:-1])
    segments, moves = np.arange(points.shape[1])[:, None], np.array([0, -1, 1])
    path = [totals[-1].argmin(1)]
    for before in totals[-2 : _LEAD - 1 : -1]:
        path.append(path[-1] + moves[before[segments, path[-1][:, None] + moves].argmin(1)])
    return np.array(path[::-1][:_SEGMENT]).T.ravel()[:count] - 1


def filled_polygon(corners: Field, shape: Shape) -> Array:
    """Return the pixels that a closed curve winds around."""
    starts, ends = corners, np.roll(corners, -1)
    first = np.ceil(np.minimum(starts.imag, ends.imag)).astype(np.intp).clip(0, shape[0])
    counts = np.ceil(np.maximum(starts.imag, ends.imag)).astype(np.intp).clip(0, shape[0]) - first
    edges = np.repeat(np.arange(len(corners)), counts)
    rows = first[edges] + np.arange(len(edges)) - (counts.cumsum() - counts)[edges]
    start, step = starts[edges], (ends - starts)[edges]
    columns = np.ceil(start.real + (rows - start.imag) * step.real / step.imag).astype(np.intp)
    places = rows * shape[1] + columns.clip(0, shape[1])
    order = places.argsort(kind="stable")
    windings = np.pad(-np.sign(step.imag)[order].cumsum(), (1, 0))
    run_lengths = np.diff(places[order], prepend=0, append=shape[0] * shape[1])
    return np.repeat(windings > 0, run_lengths).reshape(shape)
