"""Surfaces that tile and whose height is known, and the light on them."""

import numpy as np
from scipy import ndimage


def noise(shape, sigma, seed=0):
    """Return smooth noise that tiles, with a spread of 1."""
    field = ndimage.gaussian_filter(np.random.default_rng(seed).standard_normal(shape), sigma, mode="wrap")
    return field / field.std()


def stones(shape=(192, 224), seed=0):
    """Return the height in pixels of round stones on rough ground. It tiles."""
    rng, height = np.random.default_rng(seed), 0.4 * noise(shape, 1.5, seed)
    rows, columns = np.ogrid[-14:15, -14:15]
    for radius in rng.uniform(6, 14, np.prod(shape) // 700):
        dome = 0.7 * np.sqrt(np.maximum(radius**2 - rows**2 - (1.2 * columns) ** 2, 0))
        down, right = rng.integers(999, size=2) + np.array(shape) // 2
        under = (rows + down) % shape[0], (columns + right) % shape[1]
        height[under] = np.maximum(height[under], np.where(dome > 0, dome, -9))
    return ndimage.gaussian_filter(height, 0.8, mode="wrap")


def slopes_of_height(height):
    """To the right and upward."""
    return (
        np.array(
            [np.roll(height, -1, 1) - np.roll(height, 1, 1), np.roll(height, 1, 0) - np.roll(height, -1, 0)]
        )
        / 2
    )


def slopes_of(normal_map):
    right, up, out = (2 * normal_map - 1).transpose(2, 0, 1)
    return -np.array([right, up]) / out


def normal_map_of(height):
    normals = np.dstack([*-slopes_of_height(height), np.ones_like(height)])
    return 0.5 + normals / np.linalg.norm(normals, axis=2, keepdims=True) / 2


def sunlight(height, light_from):
    """Return Lambert's shading under a sun 45° high, with a sky that reaches the hollows less."""
    normals = 2 * normal_map_of(height) - 1
    direct = np.maximum(normals @ [np.cos(light_from), np.sin(light_from), 1], 0)
    sky = np.exp(-0.4 * np.maximum(ndimage.gaussian_filter(height, 4, mode="wrap") - height, 0))
    return ((0.7 * direct + 0.3) * sky)[..., None] ** (1 / 2.2)


def paint(shape=(192, 224)):
    return np.exp(0.1 * noise(shape, 7, 5) + 0.02 * noise(shape, 0.7, 6))[..., None] * [0.55, 0.5, 0.42]


def agreement(first, second):
    return np.corrcoef(first.ravel(), second.ravel())[0, 1]
