"""Smoothing that stops at edges, on a torus (the domain transform of Gastal and Oliveira 2011)."""

import math

import numpy as np

from ..arrays import Plane

_ROUNDS = 3


def _along_columns(plane: Plane, carried: Plane) -> Plane:
    """`carried[i]` is the share of a value that passes between rows i - 1 and i."""
    plane, height = plane.copy(), len(plane)
    run_in = min(height, 48)  # rows that are passed twice, so that the last reach the first
    for row in range(-run_in, height):
        plane[row] += carried[row] * (plane[(row - 1) % height] - plane[row])
    for row in range(run_in - 1, -height - 1, -1):
        following = (row + 1) % height
        plane[row] += carried[following] * (plane[following] - plane[row])
    return plane


def smoothed_within_edges(plane: Plane, down: Plane, right: Plane, sigma: float) -> Plane:
    """`down` and `right` are the distances to each pixel from the one above it, and from that on its left."""
    across = np.ascontiguousarray(right.T)
    for number in range(_ROUNDS):
        width = sigma * math.sqrt(3) * 2 ** (_ROUNDS - 1 - number) / math.sqrt(4**_ROUNDS - 1)
        rate = np.float32(-math.sqrt(2) / width)
        plane = _along_columns(plane, np.exp(rate * down))
        plane = _along_columns(plane.T, np.exp(rate * across)).T
    return np.ascontiguousarray(plane)
