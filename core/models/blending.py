"""Joining textures that were made side by side, so that the result is no cross-fade."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Plane, Planes
from ..transforms.color import luminance
from ..transforms.fourier import blur
from ..transforms.gumbel import gumbel_scores

_DRIFT, _DRIFT_WITH_HEIGHT = 1.3, 0.6  # beside the features' spread


def interlocking_shares(
    textures: Sequence[Planes],
    heights: Sequence[Plane | None],
    weights: Sequence[Plane],
    reach: float,
    rng: np.random.Generator,
) -> Planes:
    """Return each texture's share, so that each pixel comes from one of them, in drifts `reach` wide.

    High features stand out of the others, which so fill the hollows. Without a height, bright counts as high.
    """

    def prominence(planes: Planes, height: Plane | None) -> Plane:
        grey = luminance(planes) if height is None else height
        drift = blur(rng.standard_normal(planes.shape[1:], np.float32), reach / 4)
        features = blur(grey, 1.5) + blur(grey, 4) - 2 * blur(grey, reach / 3)
        features /= features.std() + np.float32(1e-6)
        drift /= drift.std() + np.float32(1e-9)
        return features + (_DRIFT if all(one is None for one in heights) else _DRIFT_WITH_HEIGHT) * drift

    scores = gumbel_scores(list(map(prominence, textures, heights)), weights)
    shares = np.exp(12 * (scores - scores.max(0)))
    return shares / shares.sum(0)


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
