"""An estimate at the photo's own size, with the detail that the network's small copy was too coarse to show.

In the finest octave of the small copy, relief and shading are fitted as a filter of the photo's tone.
Surfaces are much alike from one octave to the next, so the same filter gives the finer octaves. A flat print
fits a filter of zero, and so stays flat.
"""

import math

import numpy as np

from ...arrays import Array, Plane, Planes, Shape
from ...parallel import for_strips
from ...transforms.color import BLACK, luminance, transform
from ...transforms.edges import Wraps, extended
from ...transforms.resizing import finest_part, resize_lanczos

_RIDGE = 1e-6  # keeps the filter small where the photo has no detail
_LARGEST_STEP = 2.5  # by which the sides grow at once


def _tone(colors: Planes) -> Planes:
    return np.log(np.maximum(luminance(colors), 0) + BLACK)[None]


def _terms(padded: Plane) -> Planes:
    """Return a band of the tone and its two derivatives, within a margin of one pixel."""
    return np.array(
        [padded[1:-1, 1:-1], padded[1:-1, 2:] - padded[1:-1, :-2], padded[2:, 1:-1] - padded[:-2, 1:-1]]
    )


def _fitted_filter(planes: Planes, tone: Planes, wraps: Wraps) -> Array:
    half = tuple(-(-side // 2) for side in planes.shape[1:])
    band, *wanted = finest_part(np.concatenate([tone, planes]), half, wraps)
    terms = _terms(extended(band, 1, wraps, "edge"))
    covariance = np.einsum("ayx,byx->ab", terms, terms) / band.size + _RIDGE * np.eye(len(terms))
    return np.linalg.solve(covariance, np.einsum("ayx,byx->ab", terms, wanted) / band.size).T


def _with_octave(planes: Planes, band: Plane, weights: Array, wraps: Wraps) -> Planes:
    larger, padded = resize_lanczos(planes, band.shape, wraps), extended(band, 1, wraps, "edge")

    def add(rows: slice) -> None:
        larger[:, rows] += transform(weights, _terms(padded[rows.start : rows.stop + 2]))

    for_strips(add, *band.shape)
    return larger


def _shapes_between(small: Shape, large: Shape) -> list[Shape]:
    count = math.ceil(math.log(max(np.divide(large, small)), _LARGEST_STEP))
    return [tuple(map(int, shape)) for shape in np.geomspace(small, large, count + 1)[1:].round()]


def at_full_size(planes: Planes, colors: Planes, wraps: Wraps) -> Planes:
    """Enlarge planes that were read from a small copy of the colours."""
    small, shape = planes.shape[1:], colors.shape[1:]
    if all(side <= own for side, own in zip(shape, small, strict=True)):
        return resize_lanczos(planes, shape, wraps)
    whole = _tone(colors)
    coarser = resize_lanczos(whole, small, wraps)
    weights = _fitted_filter(planes, coarser, wraps)
    for step in _shapes_between(small, shape):
        tone = resize_lanczos(whole, step, wraps)
        planes = _with_octave(planes, (tone - resize_lanczos(coarser, step, wraps))[0], weights, wraps)
        coarser = tone
    return planes
