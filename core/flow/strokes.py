"""A smooth field that tiles, through strokes that an artist drew."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array, Field, Shape
from ..transforms.fourier import blur
from .fields import unit


def _spread_out(sparse: Field) -> Field:
    """Weights fall with about the cube of distance, so the nearest stroke rules and none is cut off."""
    sigmas = 2.0 ** np.arange(np.log2(max(sparse.shape)))
    return np.sum([blur(sparse, sigma) / np.float32(sigma) for sigma in sigmas], 0)


def through_strokes(strokes: Sequence[Array], shape: Shape) -> tuple[Field, Field]:
    """The doubled orientation, and the way the strokes were drawn. Points are (u, v), with v up."""
    axes, headings = np.zeros((2, *shape), np.complex64)
    for stroke in strokes:
        points = stroke[:, 0] * shape[1] + 1j * stroke[:, 1] * shape[0]
        travelled = np.concatenate([[0], np.cumsum(np.abs(np.diff(points)))])
        # Even steps make a slow hand count no more than a quick one, and smooth its jitter.
        even = np.interp(np.linspace(0, travelled[-1], int(travelled[-1]) + 2), travelled, points)
        steps, middles = np.diff(even), (even[1:] + even[:-1]) / 2
        cells = np.rint(-middles.imag).astype(int) % shape[0], np.rint(middles.real).astype(int) % shape[1]
        np.add.at(axes, cells, steps**2)
        np.add.at(headings, cells, steps)
    return unit(_spread_out(axes)), _spread_out(headings)
