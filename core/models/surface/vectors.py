"""Vectors in space, and moving them between tangent planes."""

import numpy as np

from ...arrays import Array


def dot(first: Array, second: Array) -> Array:
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]


def cross(first: Array, second: Array) -> Array:
    return np.array([first[at - 2] * second[at - 1] - first[at - 1] * second[at - 2] for at in range(3)])


def normalized_vectors(vectors: Array) -> Array:
    return vectors / np.maximum(np.sqrt(dot(vectors, vectors)), np.float32(1e-20))


def unfolded(vectors: Array, own_normals: Array, frames: Array) -> Array:
    """As complex numbers in other planes, after turning about the line that each two planes share.

    `frames` holds those planes' first axes, second axes and normals.
    """
    first, second, normals = frames
    lift = dot(vectors, normals) / np.maximum(1 + dot(own_normals, normals), np.float32(0.3))
    flat = np.empty(lift.shape, np.complex64)
    flat.real = dot(vectors, first) - lift * dot(own_normals, first)
    flat.imag = dot(vectors, second) - lift * dot(own_normals, second)
    return flat
