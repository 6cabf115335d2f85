"""A smooth surface through values that are known along a curve.

Each pixel takes a mean of the values, weighted by the inverse cube of their distance, which is close to
the solution of Laplace's equation. A pyramid does it in linear time (Farbman et al. 2011).
"""

import numpy as np

from ..arrays import Array, Planes, Shape
from .blocks import enlarged, halved
from .smoothing import binomial_blur

_LEVEL_WEIGHT = 0.4  # with the quartering of density, about an eighth for each doubling of distance


def _spread(sums: Planes) -> Planes:
    blurred = binomial_blur(sums)
    if max(sums.shape[1:]) <= 2:
        return blurred
    return blurred + np.float32(_LEVEL_WEIGHT) * enlarged(_spread(halved(blurred)), 2, sums.shape[1:])


def membrane(
    rows: Array, columns: Array, values: Array, weights: Array, shape: Shape, pitch: int, reach: float
) -> Planes:
    """(channels, points) values, spread over blocks of `pitch` pixels. They halve `reach` blocks away."""
    height, width = (-(-side // pitch) for side in shape)
    blocks = (rows // pitch).clip(0, height - 1) * width + (columns // pitch).clip(0, width - 1)
    sums = np.array([np.bincount(blocks, part, height * width) for part in (*(values * weights), weights)])
    usual = sums[-1].sum() / np.count_nonzero(sums[-1])
    spread = _spread((sums / usual).astype(np.float32).reshape(-1, height, width))
    return spread[:-1] / (spread[-1] + np.float32(0.4 / reach**2.3))
