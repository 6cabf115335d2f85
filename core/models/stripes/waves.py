"""Waves known at the nodes of a coarse grid.

A wave vector points across the stripes, and its length is radians per pixel.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ...arrays import Array, Field, Shape
from ...parallel import parallel_map, strips


def phasor(angle: Array) -> Field:
    return np.cos(angle) + np.complex64(1j) * np.sin(angle)


def are_opposed(first: Field, second: Field) -> Array:
    """Stripes have no front, so an opposed vector stands for the same wave with its phase negated."""
    return (first * second.conj()).real < 0


def _at_nodes(field: Field, rows: Array, columns: Array) -> Field:
    return field.take(rows, 0, mode="wrap").take(columns, 1, mode="wrap")


@dataclass(frozen=True)
class Waves:
    vectors: Field
    values: Field  # amplitude and phase

    def at_pixels(self, shape: Shape) -> Field:
        """Each pixel continues the waves of the four nodes around it. The grid spans `shape` as a torus."""
        grid = self.values.shape
        node_height, node_width = shape[0] / grid[0], shape[1] / grid[1]
        all_rows, columns = (np.arange(side) * nodes / side for side, nodes in zip(shape, grid, strict=True))
        result = np.zeros(shape, np.complex64)

        def fill(strip: slice) -> None:
            rows = all_rows[strip]
            nearest = _at_nodes(self.vectors, np.rint(rows).astype(int), np.rint(columns).astype(int))
            for below, beside in product((0, 1), (0, 1)):
                node_rows, node_columns = rows.astype(int) + below, columns.astype(int) + beside
                down = (rows - node_rows).astype(np.float32)[:, None]
                right = (columns - node_columns).astype(np.float32)
                vectors = _at_nodes(self.vectors, node_rows, node_columns)
                advance = vectors.real * right * node_width - vectors.imag * down * node_height
                values = _at_nodes(self.values, node_rows, node_columns) * phasor(advance)
                np.conjugate(values, out=values, where=are_opposed(vectors, nearest))
                result[strip] += values * ((1 - np.abs(down)) * (1 - np.abs(right)))

        parallel_map(fill, strips(*shape))
        return result
