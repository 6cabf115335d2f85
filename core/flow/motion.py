"""Following a fluid over several frames. Velocities are in pixels per frame, on a coarse grid."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Field, Plane, Shape
from ..transforms.resizing import resize_linear
from ..transforms.warp import warp
from .fields import as_field, unit


def on_grid(moves: Field, grid: Shape, canvas: Shape) -> Field:
    """Moves in the canvas's pixels as moves on another grid."""
    scaled = as_field(moves.real * (grid[1] / canvas[1]), moves.imag * (grid[0] / canvas[0]))
    return resize_linear(scaled, grid)


def accumulated(steps: Sequence[Field], canvas: Shape) -> list[Field]:
    """The moves that stand for none of the steps, the first, the first two, and so on."""
    totals = [np.zeros_like(steps[0])]
    for step in steps:
        so_far = warp([totals[-1].real, totals[-1].imag], on_grid(step, step.shape, canvas))
        totals.append(as_field(*so_far) + step)
    return totals


def _derivatives(field: Field, canvas: Shape) -> tuple[Field, Field]:
    """To the right and upward, per pixel."""
    down, right = (np.float32(cells / pixels / 2) for cells, pixels in zip(field.shape, canvas, strict=True))
    across, upward = (np.roll(field, -1, axis) - np.roll(field, 1, axis) for axis in (1, 0))
    return across * right, upward * -down


def strain_rate(velocity: Field, canvas: Shape) -> Plane:
    """The share by which a shape is drawn out in one frame."""
    right, up = _derivatives(velocity, canvas)
    return np.abs(right + 1j * up) / 2


def turning(moves: Field, canvas: Shape) -> Field:
    """How these moves turn a picture, as unit vectors."""
    right, up = _derivatives(moves, canvas)
    return unit(1 - (right - 1j * up) / 2).conj().astype(np.complex64)
