"""A drawing of a flow."""

import numpy as np

from ..arrays import Field, Image, Plane, Shape
from ..transforms.fourier import blur
from ..transforms.resizing import resize_averaged
from .fields import unit

_SPACING, _STEPS = 15, 44
_LONGEST_SIDE = 512
_PAPER, _INK = np.array([0.11, 0.12, 0.14], np.float32), np.array([0.85, 0.9, 1.0], np.float32)


def _ink(orientation: Field, shape: Shape) -> Plane:
    """Ink from 0 to 1: short lines along the flow that fade toward their ends."""
    height, width = shape
    axes = np.sqrt(unit(resize_averaged(orientation, shape))).conj()  # rows count downward
    down, across = (max(1, side // _SPACING) for side in shape)
    rows, columns = np.mgrid[:down, :across] + np.random.default_rng(0).random((2, down, across))
    seeds = (columns * width / across + 1j * rows * height / down).ravel()

    def axis_at(points: Field) -> Field:
        return axes[np.rint(points.imag).astype(int) % height, np.rint(points.real).astype(int) % width]

    points = np.tile(seeds, 2)
    headings = np.concatenate([axis_at(seeds), -axis_at(seeds)])
    ink = np.zeros(shape, np.float32)
    for step in range(_STEPS):
        ahead = axis_at(points + headings / 2)
        headings = np.where((ahead * headings.conj()).real < 0, -ahead, ahead)
        points = points + headings * (0.7 if step else 0.35)
        for corner in (0, 1, 1j, 1 + 1j):
            pixel = np.floor(points.real) + 1j * np.floor(points.imag) + corner
            share = (1 - np.abs((points - pixel).real)) * (1 - np.abs((points - pixel).imag))
            rows, columns = pixel.imag.astype(int) % height, pixel.real.astype(int) % width
            np.add.at(ink, (rows, columns), share * (1 - (step / _STEPS) ** 2))
    return np.clip(blur(ink, 0.4), 0, 1)


def draw_streamlines(orientation: Field, shape: Shape) -> Image:
    """With the proportions of `shape`, but small."""
    zoom = min(1, _LONGEST_SIDE / max(shape))
    ink = _ink(orientation, tuple(max(1, round(side * zoom)) for side in shape))
    return _PAPER + ink[..., None] * (_INK - _PAPER)
