"""The mean of textures that were grown side by side, which is no cross-fade."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Plane, Planes
from ..transforms.color import luminance
from ..transforms.fourier import blur


def averaged(textures: Sequence[Planes], weights: Sequence[Plane]) -> Planes:
    """The mean of textures grown from one noise, with the contrast that averaging loses put back."""
    means = [planes.mean((1, 2), keepdims=True) for planes in textures]
    details = [grey - blur(grey, 2) for grey in map(luminance, textures)]
    products = [[float((a * b).mean()) for b in details] for a in details]
    pairs = list(enumerate(weights))
    wanted = sum(weight * np.float32(np.sqrt(products[i][i])) for i, weight in pairs)
    left = sum(a * b * np.float32(products[i][j]) for i, a in pairs for j, b in pairs)
    gain = np.clip(wanted / np.sqrt(np.maximum(left, np.float32(1e-20))), 1, 1.5)
    result = np.zeros_like(textures[0])
    for planes, mean, weight in zip(textures, means, weights, strict=True):
        result += weight * (mean + gain * (planes - mean))
    return result
