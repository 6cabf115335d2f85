"""All frames of a sequence on one sheet, for game engines."""

import math

import numpy as np

from ...core.arrays import Image
from ...core.transforms.resizing import resize_fourier

_FLIPBOOK_SIDE = 8192  # the largest texture that game engines take everywhere


class Flipbook:
    """Frames in rows from the top left, shrunk if the sheet would be too large."""

    def __init__(self, count: int, first: Image) -> None:
        side = math.ceil(math.sqrt(count))
        self.columns = next((n for n in range(side, 2 * side) if count % n == 0), side)
        self.rows = math.ceil(count / self.columns)
        height, width, channels = first.shape
        scale = min(1, _FLIPBOOK_SIDE / max(self.rows * height, self.columns * width))
        self._cell = max(1, int(height * scale)), max(1, int(width * scale))
        self.sheet = np.zeros((self.rows * self._cell[0], self.columns * self._cell[1], channels), np.float32)

    def add(self, number: int, frame: Image) -> None:
        top, left = np.multiply(divmod(number, self.columns), self._cell)
        for channel in range(frame.shape[2]):
            plane = frame[..., channel]
            shrunk = np.clip(resize_fourier(plane, self._cell), plane.min(), plane.max())
            self.sheet[top : top + self._cell[0], left : left + self._cell[1], channel] = shrunk
