"""Synthesis by the structure tensor (section 4)."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Field, Plane
from ...flow.fields import as_field, integrate, slope_of, unit
from ...monitor import Monitor
from ...parallel import parallel_map, strips
from ...transforms.blocks import block_mean
from ...transforms.fourier import blur, periodic_component
from ...transforms.multiscale import CircularMultiscale, Multiscale
from ...transforms.resizing import resize_linear

_POOLING, _HALVINGS = 4.0, 2
_ROUNDS, _DESCENTS, _STEP = 6, 4, 0.45


def _pooled(values: Plane) -> Plane:
    factor = 2**_HALVINGS
    spare = [(0, -side % factor) for side in values.shape]
    if any(after for _, after in spare):
        values = np.pad(values, spare, "wrap")
    return blur(block_mean(values, factor), _POOLING / factor)


def tensor_of(slope: Field) -> tuple[Plane, Field]:
    """The trace a + b, and the rest as (a - b) + 2ci, on a coarser grid."""
    a, b, c = parallel_map(
        lambda pair: _pooled(pair[0] * pair[1]),
        ((slope.real, slope.real), (slope.imag, slope.imag), (slope.real, slope.imag)),
    )
    return np.maximum(a + b, np.float32(1e-14)), as_field(a - b, 2 * c)


def parameters(trace: Plane, rest: Field) -> tuple[Plane, Plane, Field]:
    """Energy, anisotropy ((l1 - l2) / (l1 + l2))^2, and doubled orientation: equation 7, corrected."""
    return trace, np.minimum(np.abs(rest) / trace, 1) ** 2, unit(rest)


def descend(plane: Plane, trace: Plane, rest: Field, steps: int = _DESCENTS) -> Plane:
    """Move a picture toward a tensor field (section 4.2). Steps shrink where the energy is large."""
    for _ in range(steps):
        slope = slope_of(plane)
        own_trace, own_rest = tensor_of(slope)
        rate = np.float32(2 * _STEP) / (own_trace + trace)
        scale, turn = (
            blur(gap * rate, _POOLING / 2**_HALVINGS) for gap in (own_trace - trace, own_rest - rest)
        )
        scale, turn = (resize_linear(field, (len(field), plane.shape[1])) for field in (scale, turn))
        for rows in strips(*plane.shape):
            nearest = np.arange(rows.start, rows.stop) >> _HALVINGS
            slope[rows] = scale[nearest] * slope[rows] + turn[nearest] * slope[rows].conj()
        plane = plane - integrate(slope)
    return plane


@dataclass(frozen=True)
class TensorModel:
    picture: Multiscale
    energy: Multiscale  # of its logarithm
    anisotropy: Multiscale
    orientation: CircularMultiscale

    @classmethod
    def learn(cls, lead: Plane) -> "TensorModel":
        energy, anisotropy, orientation = parameters(*tensor_of(slope_of(periodic_component(lead))))
        return cls(
            Multiscale.learn(lead),
            Multiscale.learn(np.log(energy)),
            Multiscale.learn(anisotropy),
            CircularMultiscale.learn(orientation),
        )

    def sample(self, noise: Plane, monitor: Monitor) -> Plane:
        plane, pyramid = self.picture.sample(noise, 1), self.picture.plan(noise)
        for done in range(_ROUNDS):
            plane = self.picture.project(plane, pyramid)
            energy, anisotropy, orientation = parameters(*tensor_of(slope_of(plane)))
            trace = np.exp(self.energy.project(np.log(energy)))
            rest = (
                trace * np.sqrt(self.anisotropy.project(anisotropy)) * self.orientation.project(orientation)
            )
            plane = descend(plane, trace, rest)
            monitor.progress((done + 1) / _ROUNDS)
        return plane
