"""Reading and writing windows of a picture whose opposite edges meet."""

from collections.abc import Iterator
from itertools import product
from typing import Self, TypeAlias

import numpy as np

from ..arrays import Array, Shape

Corner: TypeAlias = tuple[int, int]  # the row and column of a window's top left pixel


def _runs(start: int, count: int, length: int) -> list[tuple[slice, slice]]:
    """Return the slices of the torus, and those of the window, that match along one axis."""
    runs, done = [], 0
    while done < count:
        first = (start + done) % length
        size = min(count - done, length - first)
        runs.append((slice(first, first + size), slice(done, done + size)))
        done += size
    return runs


def _blocks(canvas: Array, corner: Corner, shape: Shape) -> Iterator[tuple[tuple[slice, slice], ...]]:
    return product(*map(_runs, corner, shape, canvas.shape[-2:]))


def read(canvas: Array, corner: Corner, shape: Shape) -> Array:
    window = np.empty((*canvas.shape[:-2], *shape), canvas.dtype)
    for (rows, own_rows), (columns, own_columns) in _blocks(canvas, corner, shape):
        window[..., own_rows, own_columns] = canvas[..., rows, columns]
    return window


def write(canvas: Array, corner: Corner, window: Array) -> None:
    for (rows, own_rows), (columns, own_columns) in _blocks(canvas, corner, window.shape[-2:]):
        canvas[..., rows, columns] = window[..., own_rows, own_columns]


class Layers:
    """A dataclass whose fields all lie on one torus, or are None."""

    def window(self, corner: Corner, shape: Shape) -> Self:
        return type(self)(*(read(layer, corner, shape) for layer in vars(self).values() if layer is not None))

    def put(self, corner: Corner, window: Self) -> None:
        for name in (name for name, layer in vars(self).items() if layer is not None):
            write(getattr(self, name), corner, getattr(window, name))
