"""Spot noise that changes across the tile: each impact is turned, scaled and chosen where it lands."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Array, Field, Plane, Planes, Shape
from ...flow.estimate import gradient
from ...transforms.fourier import blur
from ...transforms.resizing import resize_averaged, resize_fourier, resize_linear
from ...transforms.warp import warp
from .impacts import Impacts, Window
from .summation import add_spots, folded
from .texton import Texton

_TURNS = 48  # per half circle
_SCALES_PER_OCTAVE = 8
SCALE_LIMITS = (0.25, 4.0)


def _own_orientation(kernel: Array) -> complex:
    planes = np.pad(kernel, ((6, 6), (6, 6), (0, 0))).transpose(2, 0, 1)
    tensor = sum((gradient(plane) ** 2).sum() * plane.var() for plane in planes)
    return complex(np.exp(1j * np.angle(-tensor)))


def _transformed(kernel: Array, turn: float, scale: float) -> Array:
    """The kernel turned counter-clockwise and magnified, with its energy kept."""
    if turn == 0 and scale == 1:
        return kernel
    side = int(np.ceil(len(kernel) * scale * (abs(np.cos(turn)) + abs(np.sin(turn))))) + 2
    margin = int(np.ceil(max(0, 0.71 * side / scale - len(kernel) / 2, (side - len(kernel)) / 2))) + 3
    planes = np.pad(kernel, ((margin, margin), (margin, margin), (0, 0))).transpose(2, 0, 1)
    if scale < 1:
        planes = np.array([blur(plane, 0.5 * np.sqrt(1 / scale**2 - 1)) for plane in planes])
    # Reading from a copy of twice the size keeps the finest grain, which interpolation would dull.
    fine = [resize_fourier(plane, (2 * len(plane),) * 2) for plane in planes]
    rows, columns = np.mgrid[:side, :side]
    offsets = (columns - (side - 1) / 2) - 1j * (rows - (side - 1) / 2)
    sources = 2 * offsets * np.exp(-1j * turn) / scale + (planes.shape[1] - 1) * (1 - 1j)
    spot = np.dstack(warp(fine, (columns - 1j * rows - sources).astype(np.complex64)))
    return spot * np.float32(np.sqrt((kernel**2).sum() / ((spot**2).sum() + 1e-30)))


@dataclass(frozen=True)
class Variation:
    """Maps of any size, stretched over the tile."""

    orientation: Field | None = None  # doubled
    scale: Plane | None = None
    mask: Plane | None = None  # the chance that an impact is the second texton

    def second_share(self, shape: Shape) -> Plane:
        return np.zeros(shape, np.float32) if self.mask is None else resize_linear(self.mask, shape)


def varied_noise(
    textons: Sequence[Texton], variation: Variation, impacts: Impacts, shape: Shape, rng: np.random.Generator
) -> Planes:
    """Noise of mean 0. Random signs cancel the spots' own means, which differ from place to place."""
    rows, columns = impacts.points(Window(0, 0, *shape))
    which = (rng.random(rows.size) < variation.second_share(shape)[rows, columns]).astype(int)
    turns, scales = np.zeros((2, rows.size), int)
    if variation.orientation is not None:
        own = np.array([_own_orientation(texton.kernel) for texton in textons])
        doubled_turns = np.angle(resize_averaged(variation.orientation, shape)[rows, columns] / own[which])
        turns = np.rint(doubled_turns / (2 * np.pi) * _TURNS).astype(int)
    if variation.scale is not None:
        octaves = np.log2(resize_linear(variation.scale, shape)[rows, columns])
        scales = np.floor(octaves * _SCALES_PER_OCTAVE + rng.random(rows.size)).astype(int)
    signs = rng.choice([-1, 1], rows.size)

    @lru_cache(2)
    def spot(which: int, turn: int, scale: int, sign: int) -> Array:
        if sign < 0:
            return -spot(which, turn, scale, 1)
        made = _transformed(textons[which].kernel, turn * np.pi / _TURNS, 2 ** (scale / _SCALES_PER_OCTAVE))
        return made * np.float32(impacts.intensity**-0.5)

    def placed(row: int, column: int, *kind: int) -> tuple[int, int, Array]:
        stamp = spot(*kind)
        return (row - len(stamp) // 2) % shape[0], (column - len(stamp) // 2) % shape[1], stamp

    order = np.lexsort((signs, scales, turns, which))  # so that each kind of spot is made once
    table = np.array([rows, columns, which, turns, scales, signs]).T[order]
    most_zoom = 2 ** (scales.max(initial=0) / _SCALES_PER_OCTAVE)
    largest = max(len(texton.kernel) for texton in textons) * most_zoom
    spots = (placed(*entry) for entry in table.tolist())
    canvas = add_spots(spots, shape, int(1.42 * largest) + 4, len(textons[0].mean))
    return folded(canvas, shape)
