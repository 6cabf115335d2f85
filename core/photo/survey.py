"""A photo measured on a coarse grid of cells, for the network that finds its light and strays.

The grid has the same number of cells whatever the photo's size, so no size is treated differently.
"""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..arrays import Plane, Planes, Shape
from ..transforms.blocks import block_mean
from ..transforms.color import BLACK, log_colors, luminance
from ..transforms.resizing import resize_lanczos
from ..transforms.smoothing import binomial_blur

WEIGHTS = Path(__file__).parent / "weights" / "light.npz"
CELLS = 80**2
CELL_SIDE = 6  # pixels of the copy that is measured

# These are the planes of a survey. All are logarithms, to which light adds.
TONE, CONTRAST, SHARPNESS = 0, 3, 4  # The two tints follow the tone.
_INPUT_GAINS = np.array([3, 8, 12, 1.5, 2], np.float32)[:, None, None]  # These make them vary about alike.
_NOISE = np.float32(0.002)  # Less detail than this is lost in a file's rounding.
_WHITE = 0.92  # From here on a camera clips.
_LOOK_WEIGHTS = np.array([0.35, 1, 1.3, 0.08], np.float32)[:, None, None]  # Light changes tone most.
_PARTS = 4  # each way
_FAINT_MOTTLE = np.float32(0.01)  # keeps the relative tone of a plain surface finite


def grid_shape(shape: Shape) -> Shape:
    zoom = math.sqrt(CELLS / math.prod(shape))
    return tuple(max(1, round(side * zoom)) for side in shape)


def _rarity(looks: Planes) -> Plane:
    """Return how far each cell's look is from being found in half of the parts of the photo."""
    cells, nearest = looks.reshape(len(looks), -1), []
    for rows in np.array_split(looks, min(_PARTS, looks.shape[1]), 1):
        for part in np.array_split(rows, min(_PARTS, looks.shape[2]), 2):
            others = part[:, ::4, ::4].reshape(len(looks), -1)
            distances = (others**2).sum(0)[:, None] - 2 * np.einsum("fo,fc->oc", others, cells)
            nearest.append(distances.min(0))
    squared = np.sort(nearest, 0)[len(nearest) // 2] + (cells**2).sum(0)
    return np.sqrt(np.maximum(squared, 0)).reshape(looks.shape[1:])


@dataclass(frozen=True)
class Survey:
    planes: Planes
    extremes: Planes  # the share of white pixels, and how far the darkest lie below the mean

    @classmethod
    def of(cls, colors: Planes) -> "Survey":
        copy = resize_lanczos(colors, tuple(CELL_SIDE * side for side in grid_shape(colors.shape[1:])))
        grey = np.maximum(luminance(copy), 0)
        soft = binomial_blur(grey)
        smooth = binomial_blur(binomial_blur(soft, 2), 4)
        powers = block_mean(np.array([grey - soft, soft - smooth]) ** 2, CELL_SIDE)
        fine, medium = np.log(np.sqrt(binomial_blur(powers)) + _NOISE)
        tone, *tints = log_colors(block_mean(copy, CELL_SIDE))
        white = block_mean(((grey > _WHITE) & (grey <= 1.001)).astype(np.float32), CELL_SIDE)
        darkness = tone + np.log(block_mean((grey + BLACK) ** -4, CELL_SIDE)) / 4
        return cls(np.array([tone, *tints, medium - tone, fine - medium]), np.array([white, darkness]))

    def levelled(self, axis: int) -> "Survey":
        """Return it as if the photo's layers along this axis were alike, so that none seems a shadow."""
        profile = np.median(self.planes, 2 - axis, keepdims=True)
        return Survey(self.planes - profile + profile.mean((1, 2), keepdims=True), self.extremes)

    @property
    def inputs(self) -> Planes:
        """The network sees each plane beside its median, and measures that it could hardly form itself."""
        medians = np.median(self.planes, (1, 2), keepdims=True)
        relative, tone = self.planes - medians, self.planes[TONE]
        mottle = tone - binomial_blur(binomial_blur(tone), 2)
        unit = np.abs(mottle).mean() + _FAINT_MOTTLE
        in_own_units = np.arcsinh(np.array([relative[TONE], mottle]) / unit) / 2
        levels = np.exp(np.minimum([tone, self.planes[CONTRAST] + 1], 0))
        rarity = _rarity(binomial_blur(relative[:SHARPNESS]) * _LOOK_WEIGHTS)
        rarities = np.arcsinh([10 * rarity, rarity / (2 * np.median(rarity) + _FAINT_MOTTLE)])
        scaled = np.arcsinh(_INPUT_GAINS * relative)
        return np.concatenate([scaled, in_own_units, levels, rarities, 2 * self.extremes])
