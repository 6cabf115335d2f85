"""A photo measured on a coarse grid of cells, for judging its light and finding what is not its surface."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, Plane, Planes
from ..transforms.blocks import block_mean
from ..transforms.color import luminance
from ..transforms.smoothing import binomial_blur

BLACK = np.float32(0.03)  # added before a logarithm, or noise in the shadows would count most
_CELLS = 64  # across the short side, or up to twice that
_WHITE = 0.92


def fine_detail(plane: Plane) -> Plane:
    return plane - binomial_blur(binomial_blur(plane), 2)


@dataclass(frozen=True)
class Survey:
    cell: int  # pixels a side
    colors: Planes  # the mean of each channel
    fine: Plane  # the root mean square of detail up to about 3 pixels wide
    contrast: Plane  # and of detail from there to a few cells
    powers: Planes  # the mean square of detail about 3 and about 12 pixels wide, which edges dominate
    clipped: Plane  # the share of white pixels

    @classmethod
    def of(cls, colors: Planes) -> "Survey":
        height, width = colors.shape[1:]
        cell = max(
            1, min(height, width) // _CELLS, min(max(height, width) // (4 * _CELLS), min(height, width) // 8)
        )
        levels = [luminance(colors)]
        for stride in (1, 2, 4, 8):
            levels.append(binomial_blur(levels[-1], stride))
        fine = np.sqrt(block_mean((levels[0] - levels[2]) ** 2, cell))
        cells = block_mean(levels[4], cell)
        contrast = np.sqrt(
            block_mean((levels[1] - levels[4]) ** 2, cell) + (cells - binomial_blur(cells)) ** 2
        )
        powers = np.array([block_mean((levels[at] - levels[at + 1]) ** 2, cell) for at in (1, 3)])
        white = (levels[2] > _WHITE) & (levels[2] <= 1.001)
        clipped = block_mean(white.astype(np.float32), cell)
        return cls(cell, np.maximum(block_mean(colors, cell), 0), fine, contrast, powers, clipped)

    def levelled(self, axis: int) -> "Survey":
        """As if the photo's layers along this axis were alike, so that none seems a shadow or a stray."""

        def level(values: Array, floor: np.float32) -> Array:
            profile = np.median(values, -1 - axis, keepdims=True) + floor
            return np.maximum((values + floor) * (profile.mean((-2, -1), keepdims=True) / profile) - floor, 0)

        fine, contrast = (level(values, np.float32(1e-3)) for values in (self.fine, self.contrast))
        colors, powers = level(self.colors, BLACK), level(self.powers, np.float32(1e-6))
        return replace(self, colors=colors, fine=fine, contrast=contrast, powers=powers)

    @property
    def side(self) -> int:
        return min(self.fine.shape)
