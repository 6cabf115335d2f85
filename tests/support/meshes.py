"""Meshes from formulas, as (n, 3, 3) positions and (n, 3, 2) UVs."""

import numpy as np


def grid(columns, rows):
    """The UVs of triangles that fill the unit square."""
    u, v = np.meshgrid(np.arange(columns), np.arange(rows))
    corners = np.array([[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]])
    return (np.stack([u, v], -1).reshape(-1, 1, 1, 2) + corners).reshape(-1, 3, 2) / (columns, rows)


def sheet(columns=1, rows=1):
    uvs = grid(columns, rows)
    return np.pad(uvs, ((0, 0), (0, 0), (0, 1))), uvs


def shuffled_sheet(count=3, seed=0):
    """Each square is an island at another place and angle, and every other one is mirrored."""
    triangles, flat = sheet(count, count)
    rng = np.random.default_rng(seed)
    points = (flat[..., 0] + 1j * flat[..., 1]).reshape(count**2, 6)
    middles = (points[:, :1] + points[:, 2:3]) / 2
    local = points - middles
    local[::2] = local[::2].conj()
    moved = rng.permutation(middles) + 0.68 * local * np.exp(2j * np.pi * rng.random((count**2, 1)))
    return triangles, np.stack([moved.real, moved.imag], -1).reshape(-1, 3, 2)


def torus(columns=48, rows=16, thickness=0.3):
    uvs = grid(columns, rows)
    around, across = 2 * np.pi * uvs.transpose(2, 0, 1)
    radius = 1 + thickness * np.cos(across)
    return np.stack([radius * np.cos(around), radius * np.sin(around), thickness * np.sin(across)], -1), uvs


def sphere(columns=32, rows=16):
    uvs = grid(columns, rows)
    around, up = 2 * np.pi * uvs[..., 0], np.pi * (uvs[..., 1] - 0.5)
    return np.stack([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)], -1), uvs
