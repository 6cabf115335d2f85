"""Slopes along and across the flow: a constraint added to the paper's.

Grouplet bands are blind to which side of a ridge is lit, and round the flow to the pixel grid.
Matching slopes restores relief and crisp edges, and frees stripes from the grid's axes.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Field, Plane, Shape
from ...transforms.fourier import frequencies
from ...transforms.histogram import Marginal


def _slopes(plane: Plane, directions: Field) -> tuple[Plane, Plane]:
    """Differences over each block of 2x2 pixels, along the flow and to its left."""
    below = np.roll(plane, -1, 0)
    sums, rises = plane + below, plane - below
    right = np.roll(sums, -1, 1) - sums
    up = np.roll(rises, -1, 1) + rises
    return right * directions.real + up * directions.imag, up * directions.real - right * directions.imag


def integration_gain(shape: Shape, band_edge: float) -> Array:
    """Inverts the operator of `pull` from about `band_edge` cycles per pixel up, and fades below."""
    down, right = (np.sin(np.float32(np.pi) * axis) ** 2 for axis in frequencies(shape))
    response = 16 * (down * (1 - right) + right * (1 - down))
    # The differences hardly see checkerboards, so the inverse would blow them up.
    return 1 / np.maximum(
        np.maximum(response, 8 * (down + right)), 16 * np.sin(np.pi * band_edge) ** 2
    ).astype(np.float32)


@dataclass(frozen=True)
class Slopes:
    along: Marginal
    across: Marginal

    @classmethod
    def learn(cls, plane: Plane, directions: Field) -> "Slopes":
        along, across = _slopes(plane, directions)
        return cls(Marginal.of(along[1:-2, 1:-2]), Marginal.of(across[1:-2, 1:-2]))

    def pull(self, plane: Plane, directions: Field) -> Plane:
        """The change that brings a plane's slopes toward these, before `integration_gain`."""
        along, across = _slopes(plane, directions)
        along, across = self.along.impose(along) - along, self.across.impose(across) - across
        right = along * directions.real - across * directions.imag
        up = along * directions.imag + across * directions.real
        sums = np.roll(right, 1, 1) - right
        rises = np.roll(up, 1, 1) + up
        return sums + rises + np.roll(sums - rises, 1, 0)
