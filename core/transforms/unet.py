"""A small U-Net (Ronneberger et al. 2015) that runs in plain numpy. `tools/train` makes its weights.

Each level halves the picture and applies two convolutions. The coarsest also sees the mean of the whole
picture. On the way back, each level adds what the coarser one found and applies one more convolution.
"""

import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Array, Planes
from ..parallel import for_strips
from .blocks import enlarged, halved
from .edges import NO_WRAPS, Wraps, extended, without_margin

WEIGHTS_VERSION = 1


def convolve(planes: Planes, kernels: Array, biases: Array, wraps: Wraps = NO_WRAPS) -> Planes:
    """Apply (outputs, inputs, side, side) kernels. Beyond an edge that does not wrap, the picture is 0."""
    side, (height, width) = kernels.shape[-1], planes.shape[1:]
    padded = extended(planes, side // 2, wraps, "constant")
    windows = sliding_window_view(padded, (1, height, width))[..., 0, :, :]
    matrix = kernels.reshape(len(kernels), -1)
    result = np.empty((len(kernels), height, width), np.float32)

    def convolve_strip(rows: slice) -> None:
        columns = windows[..., rows, :].reshape(matrix.shape[1], -1)
        # Unlike a product by BLAS, this rounds the same with any number of threads.
        sums = np.einsum("oi,ip->op", matrix, columns) + biases[:, None]
        result[:, rows] = sums.reshape(len(kernels), -1, width)

    for_strips(convolve_strip, height, width * matrix.shape[1] // 2)
    return result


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
    weights: dict[str, Array]  # each layer's kernels by its name, and its biases by that name and ".bias"

    def _layer(self, name: str, planes: Planes, wraps: Wraps = NO_WRAPS) -> Planes:
        return convolve(planes, self.weights[name], self.weights[f"{name}.bias"], wraps)

    def _rectified(self, name: str, planes: Planes, wraps: Wraps) -> Planes:
        sums = self._layer(name, planes, wraps)
        return np.maximum(sums, 0, out=sums)

    def _level(self, level: int, planes: Planes, wraps: Wraps) -> Planes:
        planes = self._rectified(f"first.{level}", planes, wraps)
        planes += self._rectified(f"second.{level}", planes, wraps)
        if f"first.{level + 1}" in self.weights:
            coarser = self._layer(f"narrow.{level}", self._level(level + 1, halved(planes), wraps))
            padded_shape = tuple(side + 4 for side in planes.shape[1:])
            planes += without_margin(enlarged(extended(coarser, 1, wraps, "edge"), 2, padded_shape), 2)
        else:
            planes += self._layer("context", planes.mean((1, 2), keepdims=True))
        return self._rectified(f"last.{level}", planes, wraps)

    def __call__(self, planes: Planes, wraps: Wraps = NO_WRAPS) -> Planes:
        """Return the outputs for each pixel. A side that wraps must halve evenly at every level."""
        block = math.isqrt(self.weights["first.0"].shape[1] // len(planes))
        outputs = self._layer("head", self._level(0, _blocks_as_channels(planes, block), wraps))
        return _channels_as_blocks(outputs, block)[:, : planes.shape[1], : planes.shape[2]]


@cache
def load_unet(path: Path) -> UNet:
    with np.load(path) as stored:
        if stored["version"] != WEIGHTS_VERSION:
            raise ValueError(f"{path.name} belongs to another release of Texloom: install Texloom again.")
        return UNet({name: stored[name].astype(np.float32) for name in stored.files})


def logistic(values: Array) -> Array:
    return 0.5 + 0.5 * np.tanh(0.5 * values)
