"""Synthesis by the structure tensor (section 4)."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Field, Plane
from ...flow.fields import as_field, unit
from ...monitor import Monitor
from ...parallel import strips
from ...transforms.blocks import block_mean
from ...transforms.fourier import blur, periodic_component, plane_of, spectrum_of
from ...transforms.multiscale import CircularMultiscale, Multiscale
from ...transforms.resizing import resize_linear
from ..grouplet.slopes import integration_gain

_POOLING, _HALVINGS = 4.0, 2
_ROUNDS, _DESCENTS, _STEP = 5, 2, 0.95


def _pooled(values: Plane) -> Plane:
    factor = 2**_HALVINGS
    spare = [(0, -side % factor) for side in values.shape]
    if any(after for _, after in spare):
        values = np.pad(values, spare, "wrap")
    return blur(block_mean(values, factor), _POOLING / factor)


def block_slopes(plane: Plane) -> tuple[Plane, Plane]:
    """To the right and upward, over each block of 2x2 pixels. The exact ones would take three transforms."""
    right, up = np.empty_like(plane), np.empty_like(plane)
    for rows in strips(*plane.shape):
        below = plane.take(np.arange(rows.start, rows.stop) + 1, 0, mode="wrap")
        sums, rises = (plane[rows] + below) * np.float32(0.5), (plane[rows] - below) * np.float32(0.5)
        np.subtract(np.roll(sums, -1, 1), sums, out=right[rows])
        np.add(np.roll(rises, -1, 1), rises, out=up[rows])
    return right, up


def tensor_of(right: Plane, up: Plane) -> tuple[Plane, Field]:
    """The trace a + b, and the rest as (a - b) + 2ci, on a coarser grid."""
    a, b, c = _pooled(right * right), _pooled(up * up), _pooled(right * up)
    return np.maximum(a + b, np.float32(1e-14)), as_field(a - b, 2 * c)


def parameters(trace: Plane, rest: Field) -> tuple[Plane, Plane, Field]:
    """Energy, anisotropy ((l1 - l2) / (l1 + l2))^2, and doubled orientation: equation 7, corrected."""
    return trace, np.minimum(np.abs(rest) / trace, 1) ** 2, unit(rest)


def _descent(plane: Plane, trace: Plane, rest: Field) -> Plane:
    """The divergence of the change that the slopes need."""
    right, up = block_slopes(plane)
    own_trace, own_rest = tensor_of(right, up)
    # By the larger eigenvalues, so that any step below 1 converges.
    rate = np.float32(2 * _STEP) / (own_trace + np.abs(own_rest) + trace + np.abs(rest))
    gaps = own_trace - trace, own_rest.real - rest.real, own_rest.imag - rest.imag
    scale, stretch, shear = (blur(gap * rate, _POOLING / 2**_HALVINGS) for gap in gaps)
    matrix = resize_linear(np.array([scale + stretch, shear, scale - stretch]), (len(rate), plane.shape[1]))
    for rows in strips(*plane.shape):
        xx, xy, yy = matrix.take(np.arange(rows.start, rows.stop) >> _HALVINGS, 1)
        across, upward = xx * right[rows] + xy * up[rows], xy * right[rows] + yy * up[rows]
        sums, rises = np.roll(across, 1, 1) - across, np.roll(upward, 1, 1) + upward
        right[rows], up[rows] = sums + rises, sums - rises  # for the upper and the lower row
    right[1:] += up[:-1]
    right[0] += up[-1]
    return right


def descend(plane: Plane, trace: Plane, rest: Field, steps: int = _DESCENTS) -> Plane:
    """Move a picture toward a tensor field (section 4.2). Steps shrink where the energy is large."""
    gain = 2 * integration_gain(plane.shape, 1e-4)
    gain[0, 0] = 0
    for _ in range(steps):
        plane = plane - plane_of(spectrum_of(_descent(plane, trace, rest)) * gain, plane.shape)
    return plane


@dataclass(frozen=True)
class TensorModel:
    picture: Multiscale
    energy: Multiscale  # of its logarithm
    anisotropy: Multiscale
    orientation: CircularMultiscale

    @classmethod
    def learn(cls, lead: Plane) -> "TensorModel":
        energy, anisotropy, orientation = parameters(*tensor_of(*block_slopes(periodic_component(lead))))
        tones, energies, anisotropies = map(Multiscale.learn, (lead, np.log(energy), anisotropy))
        return cls(tones, energies, anisotropies, CircularMultiscale.learn(orientation))

    def sample(self, noise: Plane, monitor: Monitor) -> Plane:
        plane, pyramid = self.picture.values.impose(noise), self.picture.plan(noise)
        for done in range(_ROUNDS):
            plane = self.picture.project(plane, pyramid)
            energy, anisotropy, orientation = parameters(*tensor_of(*block_slopes(plane)))
            trace = np.exp(self.energy.project(np.log(energy)))
            strength = trace * np.sqrt(self.anisotropy.project(anisotropy))
            rest = strength * self.orientation.project(orientation)
            plane = descend(plane, trace, rest)
            monitor.progress((done + 1) / _ROUNDS)
        return plane
