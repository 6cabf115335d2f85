"""Moving and bending one picture a little, so that its lines meet another's across a closed seam.

The seam is parted into sectors. Each sector has a cost for each small move, and Viterbi's algorithm finds
moves that are cheap and differ little from one sector to the next.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Array, Field, Plane, Shape
from .membrane import membrane
from .points import middle_of, nearest, places

_PROBES = 40  # pixels that are compared in each sector
_TONE_IGNORED = 0.8  # the share of a difference in mean tone that is no mismatch, since blending removes it
_SPREAD = 6  # sectors; a move has halved this far from the seam
_LEAST_MOVE = 0.15  # pixels; below this, pixels stay where they are, and so stay sharp


def sector_probes(pixels: Array, shape: Shape, count: int) -> Array:
    """Return (sectors, probes) of a seam's flat pixel numbers, in order around the window's middle."""
    rows, columns = np.divmod(pixels, shape[1])
    middle = middle_of(shape)
    angles = np.arctan2((rows - middle.imag) / shape[0], (columns - middle.real) / shape[1])
    picks = np.linspace(0, len(pixels) - 1, count * _PROBES).astype(np.intp)
    return pixels[np.argsort(angles, kind="stable")[picks]].reshape(count, _PROBES)


def _accumulate(totals: Array, strains: Array) -> None:
    """Add to each move the cheapest way to reach it, one axis at a time."""
    side = totals.shape[1]
    # Broadcasting over axes this short is slower than a gather into one flat run of (from, to, other axis).
    start, _, other = np.indices((side,) * 3).reshape(3, -1)
    by_row, by_column = start * side + other, other * side + start
    flat_strains = np.repeat(strains, side, 2).reshape(len(strains), -1)
    for before, current, strain in zip(totals, totals[1:], flat_strains[1:], strict=False):
        downward = np.minimum.reduce((before.take(by_row, mode="wrap") + strain).reshape(side, -1))
        sideways = np.minimum.reduce((downward.take(by_column, mode="wrap") + strain).reshape(side, -1))
        current += sideways.reshape(side, side).T


@dataclass(frozen=True)
class Alignment:
    costs: Array  # (sectors, moves down, moves right)
    centres: Field  # of the sectors

    @classmethod
    def of(cls, wanted: Array, here: Field, plane: Plane, there: Field, reach: int) -> "Alignment":
        """Compare the values `wanted` at the probes `here` with the plane within `reach` of `there`."""
        (height, width), side = plane.shape, 2 * reach + 1
        rows, columns = nearest(there)
        tops, lefts = (rows - reach).clip(0, height - side), (columns - reach).clip(0, width - side)
        differences = sliding_window_view(plane, (side, side))[tops, lefts].reshape(*rows.shape, -1)
        differences -= wanted[..., None]
        costs = np.einsum("spm,spm->sm", differences, differences)
        costs -= np.einsum("spm->sm", differences) ** 2 * np.float32(_TONE_IGNORED / _PROBES)
        return cls((costs / _PROBES).reshape(-1, side, side), here.mean(1))

    @property
    def moves(self) -> Field:
        """The move that each of a sector's costs is for."""
        return places(self.costs.shape[1:]) - np.complex64(middle_of(self.costs.shape[1:]))

    def with_penalty(self, penalty: Array) -> "Alignment":
        return replace(self, costs=self.costs + penalty)

    def best_shift(self) -> complex:
        """Return the best move for all sectors together. Among equals it is the smallest."""
        return complex(self.moves.take((self.costs.mean(0) + 1e-5 * np.abs(self.moves)).argmin()))

    def mean_cost(self, moves: Field | complex) -> float:
        down, right = nearest(np.asarray(moves + middle_of(self.costs.shape[1:])))
        return float(self.costs[np.arange(len(self.costs)), down, right].mean())

    def smoothest_moves(self, stiffness: float) -> Field:
        """Return a move for each sector. The squared strain between neighbours costs `stiffness` too."""
        count, side = self.costs.shape[:2]
        lead = count // 5 + 1  # sectors before the first and after the last, so that the path closes
        order = np.arange(-lead, count + lead) % count
        gaps = np.maximum(np.abs(self.centres - np.roll(self.centres, 1)), 1)[order]
        distances = (np.arange(side) - np.arange(side)[:, None]) ** 2
        strains = (distances * (stiffness / gaps**2)[:, None, None]).astype(np.float32)
        totals = self.costs[order]
        _accumulate(totals, strains)
        path = [int(totals[-1].argmin())]
        for before, strain in zip(totals[-2 : lead - 1 : -1], strains[::-1], strict=False):
            down, right = divmod(path[-1], side)
            path.append(int((before + strain[down, :, None] + strain[right]).argmin()))
        return self.moves.take(path[::-1][:count])

    def spread(self, moves: Field, shape: Shape, pitch: int) -> Field:
        """Return a smooth field through the sectors' moves, with a value for each `pitch` pixels."""
        parts = np.array([moves.real, moves.imag])
        right, down = membrane(*nearest(self.centres), parts, np.ones(len(moves)), shape, pitch, _SPREAD)
        field = right + np.complex64(1j) * down
        return field * np.clip(np.abs(field) / _LEAST_MOVE - 1, 0, 1)
