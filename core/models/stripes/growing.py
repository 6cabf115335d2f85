"""Waves that fit a field of wave vectors, on a torus."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ...arrays import Array, Field, Plane, Shape
from ...flow.fields import integrate, unit
from .waves import Waves, are_opposed, phasor

_SWEEPS = 160
# Early sweeps seldom restore the amplitude, so that it can vanish where stripes must fork.
_SWEEPS_PER_NORMALIZATION, _NORMALIZED_SWEEPS = 25, 60


def wave_grid(shape: Shape, shortest_period: float) -> Shape:
    """About three nodes to a stripe."""
    return tuple(max(2, round(side / max(2.0, shortest_period / 3))) for side in shape)


def _phase_along(vectors: Field) -> Plane:
    """The phase whose slope is nearest to `vectors`, in radians per node.

    The Poisson equation drops the mean slope, so that is added back, rounded to whole turns across the tile.
    """
    height, width = vectors.shape
    mean = vectors.mean()
    turns_across = round(float(mean.real) * width / (2 * np.pi))
    turns_up = round(float(mean.imag) * height / (2 * np.pi))
    across, up = turns_across * np.arange(width) / width, turns_up * np.arange(height)[:, None] / height
    ramp = 2 * np.pi * (across - up)
    return integrate(vectors) + ramp.astype(np.float32)


@dataclass(frozen=True)
class _Neighbour:
    """Each node's neighbour on one side."""

    axis: int
    shift: int
    is_opposed: Array
    advance: Field  # of the phase, from there to the node

    @classmethod
    def of(cls, vectors: Field, axis: int, shift: int) -> "_Neighbour":
        theirs = np.roll(vectors, shift, axis)
        is_opposed = are_opposed(theirs, vectors)
        between = (vectors + np.where(is_opposed, -theirs, theirs)) / 2
        per_step = between.real if axis else -between.imag  # rows count downward
        return cls(axis, shift, is_opposed, phasor(shift * per_step.astype(np.float32)))

    def prediction(self, values: Field) -> Field:
        theirs = np.roll(values, self.shift, self.axis)
        return np.conjugate(theirs, out=theirs, where=self.is_opposed) * self.advance


def grow_waves(vectors: Field, shape: Shape) -> Waves:
    """Waves with these vectors on a tile of `shape`.

    No single phase has both any direction and an even spacing. So after the Poisson solve each node moves
    toward what its neighbours predict, which lets stripes fork where they must, as on a finger.
    """
    node_height, node_width = shape[0] / vectors.shape[0], shape[1] / vectors.shape[1]
    per_node = vectors.real * node_width + np.complex64(1j) * vectors.imag * node_height
    neighbours = [_Neighbour.of(per_node, axis, shift) for axis, shift in product((0, 1), (-1, 1))]
    values = phasor(_phase_along(per_node))
    for sweep in range(_SWEEPS):
        total = values.copy()
        for neighbour in neighbours:
            total += neighbour.prediction(values)
        normalizes = sweep % _SWEEPS_PER_NORMALIZATION == 0 or sweep >= _SWEEPS - _NORMALIZED_SWEEPS
        values = unit(total) if normalizes else total * np.float32(0.2)
    return Waves(vectors, values)
