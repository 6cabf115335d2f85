"""A small U-Net (Ronneberger et al. 2015) that runs in plain numpy. `tools/train` makes its weights.

Each level halves the picture and applies two convolutions. The coarsest also sees the mean of the whole
picture. On the way back, each level adds what the coarser one found and applies one more convolution.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ..arrays import Array, Planes
from .blocks import enlarged, halved
from .convolution import Convolution
from .edges import NO_WRAPS, Wraps, extended, without_margin

WEIGHTS_VERSION = 1


def _blocks_as_channels(planes: Planes, block: int) -> Planes:
    padded = np.pad(planes, [(0, 0), *((0, -side % block) for side in planes.shape[1:])], "edge")
    height, width = (side // block for side in padded.shape[1:])
    return padded.reshape(-1, height, block, width, block).transpose(0, 2, 4, 1, 3).reshape(-1, height, width)


def _channels_as_blocks(planes: Planes, block: int) -> Planes:
    height, width = planes.shape[1:]
    blocks = planes.reshape(-1, block, block, height, width).transpose(0, 3, 1, 4, 2)
    return blocks.reshape(-1, height * block, width * block)


@dataclass(frozen=True)
class UNet:
    layers: dict[str, Convolution]

    @classmethod
    def of(cls, weights: Mapping[str, Array]) -> "UNet":
        """Take each layer's kernels by its name, and its biases by that name and ".bias"."""
        names = [name for name in weights if f"{name}.bias" in weights]
        return cls({name: Convolution.of(weights[name], weights[f"{name}.bias"]) for name in names})

    def _rectified(self, name: str, planes: Planes, wraps: Wraps) -> Planes:
        sums = self.layers[name](planes, wraps)
        return np.maximum(sums, 0, out=sums)

    def _level(self, level: int, planes: Planes, wraps: Wraps) -> Planes:
        planes = self._rectified(f"first.{level}", planes, wraps)
        planes += self._rectified(f"second.{level}", planes, wraps)
        if f"first.{level + 1}" in self.layers:
            coarser = self.layers[f"narrow.{level}"](self._level(level + 1, halved(planes), wraps))
            padded_shape = tuple(side + 4 for side in planes.shape[1:])
            planes += without_margin(enlarged(extended(coarser, 1, wraps, "edge"), 2, padded_shape), 2)
        else:
            planes += self.layers["context"](planes.mean((1, 2), keepdims=True))
        return self._rectified(f"last.{level}", planes, wraps)

    def __call__(self, planes: Planes, wraps: Wraps = NO_WRAPS) -> Planes:
        """Return the outputs for each pixel. A side that wraps must halve evenly at every level."""
        block = math.isqrt(self.layers["first.0"].matrices.shape[-1] // len(planes))
        outputs = self.layers["head"](self._level(0, _blocks_as_channels(planes, block), wraps))
        return _channels_as_blocks(outputs, block)[:, : planes.shape[1], : planes.shape[2]]


def read_weights(path: Path) -> dict[str, Array]:
    with np.load(path) as stored:
        if stored["version"] != WEIGHTS_VERSION:
            raise ValueError(f"{path.name} belongs to another release of Texloom: install Texloom again.")
        return {name: stored[name].astype(np.float32) for name in stored.files}


@cache
def load_unet(path: Path) -> UNet:
    return UNet.of(read_weights(path))


def without_chequers(planes: Planes, wraps: Wraps) -> Planes:
    """Remove what alternates from one pixel to the next, and keep 94% of a wave of four pixels.

    Outputs come in blocks of 2×2 pixels with weights of their own, so they never quite agree.
    """
    planes = extended(planes, 4, wraps, "reflect")
    planes = planes[:, 4:-4] - np.diff(planes, 8, 1) / 4**4
    return planes[:, :, 4:-4] - np.diff(planes, 8, 2) / 4**4


def logistic(values: Array) -> Array:
    return 0.5 + 0.5 * np.tanh(0.5 * values)
