"""Two ways to cut a patch from the photo: upright, or turned and bent along a flow."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ...arrays import Array, Field, Image, Shape
from ...transforms.warp import warp
from .courses import Courses
from .picker import Picker

Corner = tuple[int, int]
TURNED_REACH = 1.5  # a turned patch needs a window this much larger


class Cutter(Protocol):
    def cut(self, corner: Corner, wanted: Image, weight: Array) -> tuple[Image, Image]:
        """The pixels and the features of a patch for this place."""


def _window(values: Array, corner: Corner, shape: Shape) -> Array:
    return values[corner[0] : corner[0] + shape[0], corner[1] : corner[1] + shape[1]]


@dataclass(frozen=True)
class UprightCutter:
    picker: Picker
    courses: Sequence[Courses | None] = ()

    def cut(self, corner: Corner, wanted: Image, weight: Array) -> tuple[Image, Image]:
        source, shape = self.picker.source, weight.shape
        misfit = np.zeros(self.picker.fits(shape).shape)
        for axis, courses in enumerate(self.courses):
            if courses:
                rows = courses.misfit(corner[axis], shape[axis], misfit.shape[axis] * source.factor)
                misfit += np.expand_dims(
                    np.minimum.reduceat(rows, np.arange(0, len(rows), source.factor)), 1 - axis
                )
        found = self.picker.pick(wanted, weight, corner, misfit)
        self.picker.wear(found, shape, 0.3 if weight.all() else 1)
        self.picker.count_piece(found, corner, weight.size // 2)
        return _window(source.pixels, found, shape), _window(source.features, found, shape)


def _offsets(side: int) -> Field:
    steps = np.arange(side, dtype=np.float32) - np.float32((side - 1) / 2)
    return steps - np.complex64(1j) * steps[:, None]


@dataclass(frozen=True)
class TurningCutter:
    picker: Picker
    tensor: Field
    directions: Field  # one per pixel of the result

    def _bearing(self, corner: Corner, side: int) -> tuple[complex, float]:
        """The flow's direction at a patch's middle, and its curvature there."""

        def at(offset: complex) -> complex:
            row, column = corner[0] + side / 2 - offset.imag, corner[1] + side / 2 + offset.real
            return complex(
                self.directions[int(row) % self.directions.shape[0], int(column) % self.directions.shape[1]]
            )

        heading = at(0)
        turn = np.angle((at(heading * side / 3) / at(-heading * side / 3)) ** 2) / 2
        return heading, float(np.clip(turn * 1.5, -1, 1) / side)

    def _grain(self, window: Shape) -> tuple[complex, Array]:
        """The direction in the photo that is laid along the flow, and how far each window strays from it."""
        local = self.picker.window_means(self.tensor, window) / (
            self.picker.window_means(np.abs(self.tensor), window) + 1e-9
        )
        fitting = local[self.picker.fits(window)]
        runs_every_way = abs(fitting.mean()) < 0.6 * np.abs(fitting).mean() and np.abs(fitting).mean() > 0.4
        doubled = np.exp(1j * np.angle(self.picker.rng.choice(fitting) if runs_every_way else fitting.mean()))
        return complex(np.sqrt(doubled)), 6 * np.abs(local) * (1 - np.cos(np.angle(local / doubled)))

    def cut(self, corner: Corner, wanted: Image, weight: Array) -> tuple[Image, Image]:
        side, source = len(weight), self.picker.source
        reach = int(side * TURNED_REACH)
        (heading, curvature), (grain, misfit) = self._bearing(corner, side), self._grain((reach, reach))

        # The surroundings are straightened and turned the photo's way, to be matched there.
        straight = _offsets(reach) / grain
        there = (straight + 0.5j * curvature * straight.real**2) * heading
        rows, columns = (np.rint(part + (side - 1) / 2).astype(int) for part in (-there.imag, there.real))
        inside = (np.minimum(rows, columns) >= 0) & (np.maximum(rows, columns) < side)
        rows, columns = rows * inside, columns * inside
        found = self.picker.pick(wanted[rows, columns], weight[rows, columns] * inside, (0, 0), misfit)
        self.picker.wear(found, (reach, reach), 0.3)

        bent = _offsets(side) / heading
        taken = (bent - 0.5j * curvature * bent.real**2) * grain
        moves = (_offsets(side) - taken - (reach - side) / 2 * (1 - 1j)).astype(np.complex64)
        window = np.dstack(
            [_window(values, found, (reach, reach)) for values in (source.pixels, source.features)]
        )
        patch = np.dstack(warp(list(window.transpose(2, 0, 1)), moves))
        return patch[..., : source.pixels.shape[2]], patch[..., source.pixels.shape[2] :]
