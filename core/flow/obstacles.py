"""Things that a fluid must go around."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Field, Plane, Shape
from ..transforms.fourier import blur
from .fields import divergence_free

_RAMP = 1.3  # cells over which the fluid gains its speed beside one
_MOST_ROUNDS, _TOLERANCE = 60, 0.004


def touched_nodes(mask: Array, grid: Shape) -> Array:
    """The grid's nodes on both sides of each of the mask's pixels, so that interpolation leaves it still."""
    for axis, count in enumerate(grid):
        lines = np.moveaxis(mask, axis, 0)
        fine = max(len(lines), count)
        lines = lines[np.arange(fine) * len(lines) // fine]
        cells = np.logical_or.reduceat(lines, -(-np.arange(count) * fine // count))
        mask = np.moveaxis(cells | np.roll(cells, 1, 0), 0, axis)
    return mask


def _dot(first: Field, second: Field) -> float:
    return float((first.real * second.real + first.imag * second.imag).sum(dtype=np.float64))


@dataclass(frozen=True)
class Obstacles:
    openness: Plane  # on the fluid's grid: 0 in them, and 1 a few cells away

    @classmethod
    def of(cls, mask: Array, grid: Shape) -> "Obstacles":
        blocked = touched_nodes(mask, grid)
        openness = np.clip(1 - 2 * blur(blocked.astype(np.float32), _RAMP), 0, 1)
        return cls(openness * ~blocked)

    def deflect(self, velocity: Field) -> Field:
        """The nearest flow that is still in them and has no divergence: w (v - grad p), with w the openness.

        Conjugate gradients find the pressure's gradient.
        """

        def gradient_part(field: Field) -> Field:
            field = field * self.openness
            return field - divergence_free(field)

        residual = direction = gradient_part(velocity)
        error, enough = _dot(residual, residual), _TOLERANCE**2 * _dot(velocity, velocity)
        for _ in range(_MOST_ROUNDS):
            if error <= enough:
                break
            response = gradient_part(direction)
            step = np.float32(error / _dot(direction, response))
            velocity = velocity - step * direction
            residual = residual - step * response
            last_error, error = error, _dot(residual, residual)
            direction = residual + np.float32(error / last_error) * direction
        return velocity * self.openness
