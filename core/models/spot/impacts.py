"""Where spots land. Each block of the endless plane has its own seed, so any window can be drawn alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from ...arrays import Array, Plane

_BLOCK = 256


@dataclass(frozen=True)
class Window:
    top: int
    left: int
    height: int
    width: int


@dataclass(frozen=True)
class Impacts:
    """A Poisson process with `intensity` points per pixel; 0 stands for its Gaussian limit."""

    seed: int
    intensity: float

    def _blocks(self, window: Window) -> Iterator[tuple[int, int, np.random.Generator]]:
        """Each block that the window touches: its corner relative to the window, and its random numbers."""
        rows = range(window.top // _BLOCK, (window.top + window.height - 1) // _BLOCK + 1)
        columns = range(window.left // _BLOCK, (window.left + window.width - 1) // _BLOCK + 1)
        for row, column in product(rows, columns):
            rng = np.random.default_rng([self.seed, row % 2**32, column % 2**32])
            yield row * _BLOCK - window.top, column * _BLOCK - window.left, rng

    def points(self, window: Window) -> Array:
        """Rows and columns within the window, as (2, count)."""
        mean, blocks = self.intensity * _BLOCK**2, self._blocks(window)
        drawn = [rng.integers(_BLOCK, size=(2, rng.poisson(mean))).T + corner for *corner, rng in blocks]
        points = np.vstack(drawn).T
        return points[:, ((points >= 0) & (points < np.array([[window.height], [window.width]]))).all(0)]

    def noise(self, window: Window) -> Plane:
        """The process with mean 0 and variance 1."""
        if self.intensity:
            rows, columns = self.points(window)
            counts = np.bincount(rows * window.width + columns, minlength=window.height * window.width)
            centred = counts.astype(np.float32) - np.float32(self.intensity)
            return centred.reshape(window.height, window.width) * np.float32(self.intensity**-0.5)
        noise = np.empty((window.height, window.width), np.float32)
        for top, left, rng in self._blocks(window):
            block = rng.standard_normal((_BLOCK, _BLOCK), np.float32)
            part = noise[max(top, 0) : top + _BLOCK, max(left, 0) : left + _BLOCK]
            part[:] = block[max(-top, 0) :, max(-left, 0) :][: part.shape[0], : part.shape[1]]
        return noise
