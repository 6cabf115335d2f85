"""Bricks, tiles, planks and checks: whole repeats fill the tile, and pieces shift only by whole repeats."""

from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np

from ..arrays import Array, Field, Shape
from ..transforms.points import Linear

_ASPECT_WEIGHT = 2.0  # a stretched pattern is worse than a larger or smaller one
_MOST_MISFIT = 0.25  # of a repeat
_MARGIN = 0.07  # of the photo at each edge, which a seam needs
_PHASES = 16  # that are told apart along a step
_SAMPLES = 1 << 15
_LEAST_KEPT = 0.55  # of the photo's uneven rows, or of the tile's


@dataclass(frozen=True)
class Pattern:
    """Of a photo that has been made straight. Vectors are complex: real is across, imaginary is down."""

    cell: tuple[float, float]  # the shortest repeats straight down and across, or 0 where there is none
    basis: tuple[complex, complex] | None = None  # of its lattice, if it repeats both ways
    joints: tuple[float, ...] = ()  # between rows of uneven width; `cell` then spans them all
    is_planks: bool = False  # whether its rows are uneven

    @property
    def row_axis(self) -> int | None:
        """The axis that crosses its rows, if it is no lattice."""
        return None if self.basis else int(not self.cell[0])

    def stretched(self, down: float, across: float) -> "Pattern":
        def stretch(vector: complex) -> complex:
            return complex(vector.real * across, vector.imag * down)

        basis = self.basis and (stretch(self.basis[0]), stretch(self.basis[1]))
        joints = tuple(joint * (across if self.row_axis else down) for joint in self.joints)
        return replace(self, cell=(self.cell[0] * down, self.cell[1] * across), basis=basis, joints=joints)

    @property
    def transposed(self) -> "Pattern":
        basis = self.basis and (1j * self.basis[0].conjugate(), 1j * self.basis[1].conjugate())
        return replace(self, cell=(self.cell[1], self.cell[0]), basis=basis)

    def suits(self, shape: Shape, wraps: tuple[bool, bool]) -> bool:
        """Whether a photo of this shape holds whole repeats along each axis on which its edges meet."""
        axes = [axis for axis in (0, 1) if self.cell[axis] and wraps[axis]]
        counts = [shape[axis] / self.cell[axis] for axis in axes]
        return bool(self.joints) or all(abs(count - round(count)) < _MOST_MISFIT for count in counts)

    def shows_all_phases(self, usable: Array, wraps: tuple[bool, bool]) -> bool:
        """Return whether a photo offers a piece for every place in a repeat, with room for its seam."""
        margins, shares = np.where(wraps, 0, _MARGIN), np.random.default_rng(0).random((_SAMPLES, 2))
        rows, columns = ((margins + shares * (1 - 2 * margins)) * usable.shape).T
        points = (columns + 1j * rows)[usable[rows.astype(int), columns.astype(int)]]
        steps = Linear(*self.basis or (self.cell[1] or 1, 1j * (self.cell[0] or 1)))
        phases = steps.inverse(points)
        counts = np.histogram2d(phases.real % 1, phases.imag % 1, _PHASES, [(0, 1)] * 2)[0]
        return bool(self.joints or counts.all())

    def within_tile(self, shape: Shape, wraps: tuple[bool, bool]) -> "Pattern":
        """Exactly so for a photo of this shape, which holds whole repeats along each axis that tiles."""
        if self.joints:
            axis = self.row_axis or 0
            return replace(self, cell=(0, shape[1]) if axis else (shape[0], 0)) if wraps[axis] else self
        counts = [shape[axis] / self.cell[axis] if self.cell[axis] and wraps[axis] else 1 for axis in (0, 1)]
        return self.stretched(*(count / max(1, round(count)) for count in counts))

    def zooms(self, tile: Shape, least: float = 0) -> tuple[float, float]:
        """The nearest to 1, down and across and none below `least`, at which whole repeats fill the tile."""
        choices = []
        for length, cell in zip(tile, self.cell, strict=True):
            counts = {max(1, int(length / cell) + step) for step in (-1, 0, 1)} if cell and length else ()
            zooms = sorted(length / (count * cell) for count in counts)
            choices.append([zoom for zoom in zooms if zoom >= least] or zooms[-1:])
        pairs = list(product(*choices)) or [(zoom, zoom) for zoom in choices[0] + choices[1]] or [(1.0, 1.0)]
        logs = np.log(pairs)
        down, across = pairs[np.argmin(np.abs(logs).sum(1) + _ASPECT_WEIGHT * np.abs(np.diff(logs)[:, 0]))]
        return down, across

    def whole_rows(self, length: int) -> tuple[float, float]:
        """Two joints of uneven rows, between which the photo repeats a whole number of times in `length`."""
        shortest = _LEAST_KEPT * min(length, self.joints[-1] - self.joints[0])

        def misfit(pair: tuple[float, float]) -> float:
            span = pair[1] - pair[0]
            count = max(1, round(length / span))
            return abs(np.log(length / (count * span))) + 0.08 * np.log(count)

        pairs = [pair for pair in combinations(self.joints, 2) if pair[1] - pair[0] >= shortest]
        return min(pairs, key=misfit)

    def nearest_shifts(self, shifts: Field) -> Field:
        """Those that move the pattern on to itself."""
        if self.basis is None:
            axes = zip((shifts.imag, shifts.real), self.cell, strict=True)
            down, across = (np.rint(part / cell) * cell if cell else part for part, cell in axes)
            return across + 1j * down
        steps = Linear(*self.basis)
        return steps(np.round(steps.inverse(shifts)))
