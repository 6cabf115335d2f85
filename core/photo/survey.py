"""A photo measured on a coarse grid of cells, for judging its light and finding what is not its surface."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, Plane, Planes
from ..parallel import parallel_map
from ..transforms.blocks import block_mean
from ..transforms.color import luminance
from ..transforms.smoothing import binomial_blur

BLACK = np.float32(0.03)  # added before a logarithm, or noise in the shadows would count most
_CELLS = 64  # across the short side, or up to twice that
_WHITE = 0.92
_STRIDES, _STRIP_ROWS = (1, 2, 4, 8), 160


def fine_detail(plane: Plane) -> Plane:
    return plane - binomial_blur(binomial_blur(plane), 2)


def _cell_means(colors: Planes, top: int, bottom: int, cell: int) -> Planes:
    """Of these rows. A strip at a time, the blurred planes stay in cache."""
    start = max(0, top - sum(_STRIDES))
    levels = [luminance(colors[:, start : bottom + sum(_STRIDES)])]
    for stride in _STRIDES:
        levels.append(binomial_blur(levels[-1], stride))
    levels = [level[top - start : bottom - start] for level in levels]

    def power(finer: int, coarser: int) -> Plane:
        return block_mean((levels[finer] - levels[coarser]) ** 2, cell)

    white = block_mean(((levels[2] > _WHITE) & (levels[2] <= 1.001)).astype(np.float32), cell)
    return np.array([power(0, 2), block_mean(levels[4], cell), power(1, 4), power(1, 2), power(3, 4), white])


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
        short, long = sorted((height, width))
        cell = max(1, short // _CELLS, min(long // (4 * _CELLS), short // 8))
        step = cell * -(-_STRIP_ROWS // cell)
        parts = parallel_map(lambda top: _cell_means(colors, top, top + step, cell), range(0, height, step))
        fine, cells, broad, sharp, soft, clipped = np.concatenate(parts, 1)
        contrast = np.sqrt(broad + (cells - binomial_blur(cells)) ** 2)
        means = np.maximum(block_mean(colors, cell), 0)
        return cls(cell, means, np.sqrt(fine), contrast, np.array([sharp, soft]), clipped)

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
