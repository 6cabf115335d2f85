"""The layers of a network. Unlike products by BLAS, these round the same with any number of threads.

A 3×3 kernel is applied by minimal filtering (Lavin and Gray 2016): each block of 6×6 pixels is transformed so
that 36 products give 4×4 results, where the plain sum needs 144.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Array, Planes
from ..parallel import for_each, parallel_map, strips
from .edges import NO_WRAPS, Wraps, extended

_BLOCK, _WINDOW = 4, 6  # pixels of results, and of what they read
_BLOCKS_AT_ONCE = 512  # so that the products stay in cache
_POINTS = (0, 1, -1, 2, -2)  # at which the polynomials are multiplied; the sixth is infinity


def _powers(count: int) -> Array:
    """Return the matrix that evaluates a polynomial with this many coefficients at each point."""
    return np.vstack([np.vander(_POINTS, count, increasing=True), np.eye(count)[-1]])


_OF_KERNEL = _powers(3).astype(np.float32)
_OF_WINDOW = np.linalg.inv(_powers(_WINDOW)).T.astype(np.float32, order="C")
_TO_BLOCK = _powers(_BLOCK).T.astype(np.float32, order="C")


def _products(matrices: Sequence[Array], stack: Array) -> Array:
    """Multiply each matrix with its part of the stack. With a further axis, einsum is ten times slower."""
    result = np.empty((len(stack), len(matrices[0]), stack.shape[-1]), np.float32)
    for matrix, part, product in zip(matrices, stack, result, strict=True):
        np.einsum("oi,ip->op", matrix, part, out=product)
    return result


def _on_both_sides(matrix: Array, values: Array) -> Array:
    """Apply a matrix along each of the first two axes."""
    half = _products([matrix], values.reshape(1, len(values), -1)).reshape(len(matrix), len(values), -1)
    return _products([matrix] * len(half), half).reshape(len(half), len(half), *values.shape[2:])


@dataclass(frozen=True)
class Convolution:
    matrices: Array  # (outputs, inputs), or one such for each transformed place of a window
    biases: Array

    @classmethod
    def of(cls, kernels: Array, biases: Array) -> "Convolution":
        """Take (outputs, inputs, side, side) kernels, with a side of 1 or 3."""
        if kernels.shape[-1] == 1:
            return cls(kernels[..., 0, 0], biases)
        matrices = _on_both_sides(_OF_KERNEL, kernels.transpose(2, 3, 0, 1))
        return cls(matrices.reshape(-1, *kernels.shape[:2]), biases)

    def _of_pixels(self, planes: Planes) -> Planes:
        pixels = planes.reshape(len(planes), -1)
        result = np.empty((len(self.biases), pixels.shape[1]), np.float32)

        def apply(run: slice) -> None:
            result[:, run] = np.einsum("oi,ip->op", self.matrices, pixels[:, run]) + self.biases[:, None]

        for_each(apply, strips(pixels.shape[1], len(pixels)))
        return result.reshape(-1, *planes.shape[1:])

    def _of_windows(self, planes: Planes, wraps: Wraps) -> Planes:
        height, width = planes.shape[1:]
        down, across = -(-height // _BLOCK), -(-width // _BLOCK)
        padded = np.zeros((len(planes), _BLOCK * down + 2, _BLOCK * across + 2), np.float32)
        padded[:, : height + 2, : width + 2] = extended(planes, 1, wraps, "constant")
        windows = sliding_window_view(padded, (1, _WINDOW, _WINDOW))[:, ::_BLOCK, ::_BLOCK, 0]
        result = np.empty((len(self.biases), down, _BLOCK, across, _BLOCK), np.float32)

        def apply(rows: slice) -> None:
            seen = windows[:, rows].transpose(3, 4, 0, 1, 2).reshape(_WINDOW, _WINDOW, len(planes), -1)
            transformed = _on_both_sides(_OF_WINDOW, seen).reshape(-1, *seen.shape[2:])
            products = _products(list(self.matrices), transformed).reshape(_WINDOW, _WINDOW, len(result), -1)
            products[1, 1] += self.biases[:, None]  # Every power of this point is 1.
            blocks = _on_both_sides(_TO_BLOCK, products).reshape(_BLOCK, _BLOCK, len(result), -1, across)
            for column in range(_BLOCK):
                result[:, rows, ..., column] = blocks[:, column].transpose(1, 2, 0, 3)

        step = max(1, min(_BLOCKS_AT_ONCE // across, -(-down // 2)))
        parallel_map(apply, [slice(top, top + step) for top in range(0, down, step)])
        return result.reshape(-1, _BLOCK * down, _BLOCK * across)[:, :height, :width]

    def __call__(self, planes: Planes, wraps: Wraps = NO_WRAPS) -> Planes:
        """Beyond an edge that does not wrap, the picture is 0."""
        return self._of_pixels(planes) if self.matrices.ndim == 2 else self._of_windows(planes, wraps)
