"""A drawing of a flow."""

import numpy as np

from ..arrays import Field, Plane, Shape
from ..transforms.fourier import blur
from ..transforms.resizing import resize_averaged
from .fields import unit

_SPACING, _STEPS = 15, 44


def draw_streamlines(orientation: Field, shape: Shape) -> Plane:
    """Ink from 0 to 1: short lines along the flow that fade toward their ends."""
    height, width = shape
    axes = np.sqrt(unit(resize_averaged(orientation, shape))).conj()  # rows count downward
    down, across = (max(1, side // _SPACING) for side in shape)
    rows, columns = np.mgrid[:down, :across] + np.random.default_rng(0).random((2, down, across))
    seeds = (columns * width / across + 1j * rows * height / down).ravel()

    def axis_at(points: Field) -> Field:
        return axes[np.rint(points.imag).astype(int) % height, np.rint(points.real).astype(int) % width]

    points, headings = np.tile(seeds, 2), np.concatenate([axis_at(seeds), -axis_at(seeds)])
    ink = np.zeros(shape, np.float32)
    for step in range(_STEPS):
        ahead = axis_at(points + headings / 2)
        headings = np.where((ahead * headings.conj()).real < 0, -ahead, ahead)
        points = points + headings * (0.7 if step else 0.35)
        for corner in (0, 1, 1j, 1 + 1j):
            pixel = np.floor(points.real) + 1j * np.floor(points.imag) + corner
            share = (1 - np.abs((points - pixel).real)) * (1 - np.abs((points - pixel).imag))
            np.add.at(
                ink,
                (pixel.imag.astype(int) % height, pixel.real.astype(int) % width),
                share * (1 - (step / _STEPS) ** 2),
            )
    return np.clip(blur(ink, 0.4), 0, 1)
