"""All frames of a sequence on one sheet, for game engines."""

import math

import numpy as np

from ...core.arrays import Image
from ...core.transforms.resizing import resize_fourier

_FLIPBOOK_SIDE = 8192  # the largest texture that game engines take everywhere
_LEAST_SHARPNESS = 0.75  # A sheet with no spare cell is chosen if its frames keep this much of their side.


def _grid(count: int, height: int, width: int) -> tuple[int, int, float]:
    """Return the columns, the rows, and the factor by which the frames must shrink."""

    def with_columns(columns: int) -> tuple[int, int, float]:
        rows = math.ceil(count / columns)
        return columns, rows, min(1, _FLIPBOOK_SIDE / max(rows * height, columns * width))

    # Among equally sharp ones, the most nearly square comes first, and then the wider.
    grids = sorted(map(with_columns, range(1, count + 1)), key=lambda one: (-one[2], max(one[:2]), one[1]))
    full = next(one for one in grids if one[0] * one[1] == count)
    return full if full[2] >= _LEAST_SHARPNESS * grids[0][2] else grids[0]


class Flipbook:
    """Frames in rows from the top left, shrunk if the sheet would be too large."""

    def __init__(self, count: int, first: Image) -> None:
        height, width, channels = first.shape
        self.columns, self.rows, scale = _grid(count, height, width)
        self._count, cells = count, self.columns * self.rows
        note = (
            f"The flipbook has {cells} cells for {count} frames: let the engine play only the first {count}."
        )
        self.notes = [note] if cells > count else []
        self._cell = max(1, int(height * scale)), max(1, int(width * scale))
        self.sheet = np.zeros((self.rows * self._cell[0], self.columns * self._cell[1], channels), np.float32)

    def add(self, number: int, frame: Image) -> None:
        """Spare cells begin the loop again, so that an engine that plays them shows no black."""
        planes = [
            np.clip(resize_fourier(one, self._cell), one.min(), one.max()) for one in frame.transpose(2, 0, 1)
        ]
        for cell in range(number, self.columns * self.rows, self._count):
            top, left = np.multiply(divmod(cell, self.columns), self._cell)
            self.sheet[top : top + self._cell[0], left : left + self._cell[1]] = np.dstack(planes)
