"""UDIM: a UV map that spreads over several unit squares, each with an image of its own."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Array

_TOLERANCE = 1e-3  # A face may reach this far out of its square.
_COLUMNS, _ROWS = 10, 100


def number_of(column: int, row: int) -> int | None:
    """Return a square's UDIM number, if it has one."""
    return 1001 + column + _COLUMNS * row if 0 <= column < _COLUMNS and 0 <= row < _ROWS else None


def square_ranges(uvs: Array) -> tuple[Array, Array]:
    """Return the first and the last column and row that each of (n, 3, 2) triangles reaches."""
    middles = np.floor(uvs.mean(1))
    first = np.minimum(np.floor(uvs.min(1) + _TOLERANCE), middles)
    last = np.maximum(np.floor(uvs.max(1) - _TOLERANCE), middles)
    return first.astype(int), last.astype(int)


@dataclass(frozen=True)
class Sheet:
    """A UV map's squares side by side in one picture, in rows from the bottom left."""

    numbers: list[int]  # empty where the map is no UDIM layout
    uvs: Array  # on that picture
    columns: int = 1
    rows: int = 1

    @classmethod
    def of(cls, uvs: Array) -> "Sheet":
        """Faces that cross from square to square belong to an image that repeats, and to no layout."""
        first, last = square_ranges(np.nan_to_num(uvs))
        squares, owners = np.unique(first[:, ::-1], axis=0, return_inverse=True)
        numbers = list(filter(None, (number_of(column, row) for row, column in squares.tolist())))
        if len(squares) < 2 or len(numbers) < len(squares) or (first != last).any():
            return cls([], uvs)
        columns = math.ceil(math.sqrt(len(squares)))
        rows = math.ceil(len(squares) / columns)
        places = np.transpose(np.divmod(owners.ravel(), columns)[::-1])
        return cls(numbers, (uvs + (places - first)[:, None]) / (columns, rows), columns, rows)

    def tile(self, image: Array, number: int) -> Array:
        """Cut one square's pixels out of the picture, whose top row comes first."""
        row, column = divmod(self.numbers.index(number), self.columns)
        return np.split(np.split(image, self.rows)[-1 - row], self.columns, 1)[column]
