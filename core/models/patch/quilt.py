"""The coarse picture on which pieces are tried out, and reading and writing windows of a torus."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ...arrays import Array, Plane, Planes, Shape

Corner = tuple[int, int]


def _runs(start: int, count: int, length: int) -> list[tuple[slice, slice]]:
    """Pairs of slices, of a torus and of a window on it."""
    runs, done = [], 0
    while done < count:
        first = (start + done) % length
        size = min(count - done, length - first)
        runs.append((slice(first, first + size), slice(done, done + size)))
        done += size
    return runs


def _blocks(canvas: Array, corner: Corner, shape: Shape) -> list[tuple[tuple[slice, slice], ...]]:
    return list(product(*(_runs(corner[axis], shape[axis], canvas.shape[axis - 2]) for axis in (0, 1))))


def read(canvas: Array, corner: Corner, shape: Shape) -> Array:
    window = np.empty((*canvas.shape[:-2], *shape), canvas.dtype)
    for (rows, own_rows), (columns, own_columns) in _blocks(canvas, corner, shape):
        window[..., own_rows, own_columns] = canvas[..., rows, columns]
    return window


def write(canvas: Array, corner: Corner, window: Array) -> None:
    for (rows, own_rows), (columns, own_columns) in _blocks(canvas, corner, window.shape[-2:]):
        canvas[..., rows, columns] = window[..., own_rows, own_columns]


@dataclass(frozen=True)
class Quilt:
    """A torus. Along an axis that does not tile, pixels that are neither filled nor free part its edges."""

    features: Planes
    filled: Array
    free: Array  # where pieces may go
    seam_costs: Plane  # the cost of each seam, along it, and of each pixel that strays from a layout
    origins: Array  # each pixel's flat index in the source, or -1

    @classmethod
    def of(cls, features: Planes, filled: Array, free: Array) -> "Quilt":
        return cls(features, filled, free, np.zeros(free.shape, np.float32), np.full(free.shape, -1))

    @property
    def bare(self) -> Array:
        return self.free & ~self.filled

    def window(self, corner: Corner, shape: Shape) -> "Quilt":
        return Quilt(*(read(values, corner, shape) for values in vars(self).values()))

    def put(self, corner: Corner, window: "Quilt") -> None:
        for name, values in vars(self).items():
            write(values, corner, getattr(window, name))
