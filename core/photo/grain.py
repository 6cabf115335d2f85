"""Whether a picture is made of fibres, and which way they run."""

import numpy as np

from ..arrays import Array, Field, Plane, Planes
from ..transforms.masks import eroded
from ..transforms.smoothing import binomial_blur, broad_blur

FIBROUS = 0.55  # the coherence from which lines count as fibres
_TWO_TONED = 2.0  # the kurtosis below which they are crisp stripes instead
_FIBROUS_SHARE = 0.3  # of a picture that has a grain
_FAINT_SLOPE = np.float32(3e-4)  # squared; what is left of a ramp of light has less, and is no grain
_WHOLE_PICTURE = np.float32(0.02)  # the weight of the whole picture's grain, which decides far from any pixel


def grain_of(greys: Planes, valid: Array) -> tuple[Plane, Field]:
    """Return how well the lines of all these pictures agree, from 0 to 1, and the way that they run."""
    down, right = np.gradient(binomial_blur(greys) - broad_blur(greys, 6), axis=(1, 2)) * valid
    products = np.array([(right * right).sum(0), (down * down).sum(0), (right * down).sum(0)])
    xx, yy, xy = broad_blur(products, 8) + _WHOLE_PICTURE * products.mean((1, 2), keepdims=True)
    tensor = yy - xx - 2j * xy
    return np.abs(tensor) / (xx + yy + _FAINT_SLOPE), np.exp(0.5j * np.angle(tensor)).astype(np.complex64)


def has_fibres(grey: Plane, usable: Array) -> bool:
    values = grey[usable] - grey[usable].mean()
    if np.mean(values**4) <= _TWO_TONED * np.mean(values**2) ** 2:
        return False
    coherence, _ = grain_of(grey[None], eroded(usable, 2))
    return bool(np.mean(coherence[usable] > FIBROUS) > _FIBROUS_SHARE)
