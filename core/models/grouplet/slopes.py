"""Slopes along and across the flow: a constraint added to the paper's.

Grouplet bands are blind to which side of a ridge is lit, and round the flow to the pixel grid.
Matching slopes restores relief and crisp edges, and frees stripes from the grid's axes.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Field, Plane, Shape
from ...parallel import for_strips
from ...transforms.fourier import frequencies
from ...transforms.histogram import Marginal


def _slopes(plane: Plane, directions: Field) -> tuple[Plane, Plane]:
    """Differences over each block of 2x2 pixels, along the flow and to its left."""
    along, across = np.empty_like(plane), np.empty_like(plane)

    def fill(rows: slice) -> None:
        below = plane.take(np.arange(rows.start, rows.stop) + 1, 0, mode="wrap")
        sums, rises = plane[rows] + below, plane[rows] - below
        right, up = np.roll(sums, -1, 1) - sums, np.roll(rises, -1, 1) + rises
        cosine, sine = directions[rows].real.copy(), directions[rows].imag.copy()
        np.add(right * cosine, up * sine, out=along[rows])
        np.subtract(up * cosine, right * sine, out=across[rows])

    for_strips(fill, *plane.shape)
    return along, across


def integration_gain(shape: Shape, band_edge: float) -> Array:
    """Inverts the operator of `pull` from about `band_edge` cycles per pixel up, and fades below."""
    down, right = (np.sin(np.float32(np.pi) * axis) ** 2 for axis in frequencies(shape))
    response = 16 * (down * (1 - right) + right * (1 - down))
    # The differences hardly see checkerboards, so the inverse would blow them up.
    least = np.maximum(8 * (down + right), 16 * np.sin(np.pi * band_edge) ** 2)
    return 1 / np.maximum(response, least).astype(np.float32)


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
        match_along, match_across = self.along.matcher(along), self.across.matcher(across)

        def match(rows: slice) -> None:
            forward = match_along(along[rows]) - along[rows]
            sideways = match_across(across[rows]) - across[rows]
            cosine, sine = directions[rows].real.copy(), directions[rows].imag.copy()
            right, up = forward * cosine - sideways * sine, forward * sine + sideways * cosine
            sums, rises = np.roll(right, 1, 1) - right, np.roll(up, 1, 1) + up
            along[rows], across[rows] = sums + rises, sums - rises  # for the upper and the lower row

        for_strips(match, *plane.shape)
        along[1:] += across[:-1]
        along[0] += across[-1]
        return along
