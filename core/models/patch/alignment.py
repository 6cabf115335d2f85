"""Bending a piece a little, so that lines meet across its seam."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...arrays import Array, Field, Planes, Shape
from ...transforms.membrane import membrane
from .pose import middle_of, nearest, places

_PROBES = 40  # pixels compared in each sector
_TONE_REMOVED = 0.8  # stitching removes most of a difference in tone
_SPREAD = 6  # sectors; a move has halved this far from the seam
_LEAST_MOVE = 0.15  # below this, pixels stay where they are, and so stay sharp


def _moves(reach: int) -> Field:
    return places((2 * reach + 1,) * 2) - np.complex64(reach * (1 + 1j))


def move_sizes(reach: int, start: complex = 0) -> Array:
    return np.abs(_moves(reach) - np.complex64(start))


def sectors(pixels: Array, shape: Shape, count: int) -> Array:
    """(sectors, probes) of a seam's flat pixels, in order around the window's middle."""
    rows, columns = np.divmod(pixels, shape[1])
    middle = middle_of(shape)
    angles = np.arctan2((rows - middle.imag) / shape[0], (columns - middle.real) / shape[1])
    picks = np.linspace(0, len(pixels) - 1, count * _PROBES).astype(np.intp)
    return pixels[np.argsort(angles, kind="stable")[picks]].reshape(count, _PROBES)


def mismatches(wanted: Array, planes: Planes, rows: Array, columns: Array, reach: int) -> Array:
    """(sectors, down, right): how far `wanted` is from the planes at these pixels, after each move."""
    (height, width), side = planes.shape[1:], 2 * reach + 1
    tops, lefts = (rows - reach).clip(0, height - side), (columns - reach).clip(0, width - side)
    costs = np.zeros((len(rows), side * side), np.float32)
    for plane, values in zip(planes, wanted, strict=True):
        differences = sliding_window_view(plane, (side, side))[tops, lefts].reshape(*rows.shape, -1)
        differences -= values[..., None]
        costs += np.einsum("spm,spm->sm", differences, differences)
        costs -= np.einsum("spm->sm", differences) ** 2 * np.float32(_TONE_REMOVED / _PROBES)
    return (costs / _PROBES).reshape(-1, side, side)


def best_move(costs: Array) -> complex:
    """For the piece as a whole. Among equals it is the smallest."""
    reach = costs.shape[1] // 2
    return complex(_moves(reach).take((costs.mean(0) + 1e-5 * move_sizes(reach)).argmin()))


def cost_of(costs: Array, moves: Field) -> float:
    """The mean over the sectors, each with its own move."""
    down, right = nearest(moves)
    reach = costs.shape[1] // 2
    return float(costs[np.arange(len(costs)), down + reach, right + reach].mean())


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


def smoothest_moves(costs: Array, centres: Field, stiffness: float) -> Field:
    """One move for each sector, by Viterbi's algorithm. The squared strain between neighbours costs too."""
    count, side = costs.shape[:2]
    lead = count // 5 + 1  # sectors before the first and after the last, so that the path closes
    order = np.arange(-lead, count + lead) % count
    gaps = np.maximum(np.abs(centres - np.roll(centres, 1)), 1)[order]
    distances = (np.arange(side) - np.arange(side)[:, None]) ** 2
    strains = (distances * (stiffness / gaps**2)[:, None, None]).astype(np.float32)
    totals = costs[order]
    _accumulate(totals, strains)
    path = [int(totals[-1].argmin())]
    for before, strain in zip(totals[-2 : lead - 1 : -1], strains[::-1], strict=False):
        down, right = divmod(path[-1], side)
        path.append(int((before + strain[down, :, None] + strain[right]).argmin()))
    return _moves(side // 2).take(path[::-1][:count])


def spread_moves(centres: Field, moves: Field, shape: Shape, pitch: int) -> Field:
    """A smooth field through the sectors' moves, on a grid of this pitch."""
    right, down = membrane(*nearest(centres), np.array([moves.real, moves.imag]), None, shape, pitch, _SPREAD)
    field = right + np.complex64(1j) * down
    return field * np.clip(np.abs(field) / _LEAST_MOVE - 1, 0, 1)
