"""Smoothing for pictures that do not tile and may have gaps."""

from functools import lru_cache

import numpy as np

from ..arrays import Array, Field, Plane, Planes
from .blocks import enlarged, halved
from .points import at_pixels, nearest, places


@lru_cache(16)
def _gaussian_matrix(length: int, sigma: float, power: int) -> Array:
    """Row i weighs each place by a Gaussian around i, times its distance in sigmas to this power."""
    offsets = (np.arange(length) - np.arange(length)[:, None]) / sigma
    return (np.exp(-0.5 * np.minimum(offsets**2, 100)) * offsets**power).astype(np.float32)


def _moments(planes: Array, sigma: float, order: int) -> list[Array]:
    """Return the Gaussian-weighted sums of the planes times 1, y, y², x, xy and x², up to this order."""
    (height, width), moments = planes.shape[-2:], []
    for right in range(order + 1):
        along = np.einsum("...yx,jx->...yj", planes, _gaussian_matrix(width, sigma, right))
        for down in range(order + 1 - right):
            moments.append(np.einsum("iy,...yj->...ij", _gaussian_matrix(height, sigma, down), along))
    return moments


def local_mean(planes: Array, sigma: float, weight: Plane | None = None) -> Array:
    """The Gaussian-weighted mean around each pixel of small planes (normalized convolution)."""
    weight = np.ones(planes.shape[-2:], np.float32) if weight is None else weight + np.float32(1e-6)
    return _moments(planes * weight, sigma, 0)[0] / _moments(weight, sigma, 0)[0]


def local_linear(planes: Planes, sigma: float, weight: Plane) -> Planes:
    """A plane fitted around each pixel. Unlike a mean, it follows a ramp right up to an edge or a gap."""
    weight = weight + np.float32(1e-6)
    total, *sums = _moments(weight, sigma, 2)
    y, yy, x, xy, xx = (one / total for one in sums)
    ridge = np.float32(0.05)  # keeps the slope finite where all weight lies on a line
    yy, xx, xy = yy - y * y + ridge, xx - x * x + ridge, xy - x * y
    mean, with_y, with_x = (one / total for one in _moments(planes * weight, sigma, 1))
    with_y, with_x = with_y - mean * y, with_x - mean * x
    determinant = xx * yy - xy * xy
    slope_y = (xx * with_y - xy * with_x) / determinant
    slope_x = (yy * with_x - xy * with_y) / determinant
    return mean - slope_y * y - slope_x * x


def binomial_blur(planes: Array, stride: int = 1) -> Array:
    """Weights 1, 2, 1 on pixels that lie `stride` apart: a level of the à trous transform. Edges run on."""
    for axis in (-2, -1):
        source = planes.swapaxes(axis, 0)
        planes = planes + planes
        target = planes.swapaxes(axis, 0)
        target[stride:] += source[:-stride]
        target[:stride] += source[:1]
        target[:-stride] += source[stride:]
        target[-stride:] += source[-1:]
    planes *= np.float32(1 / 16)
    return planes


def broad_blur(planes: Array, sigma: float) -> Array:
    """Close to a Gaussian blur, at a cost that does not grow with its width."""
    if sigma < 1.5 or min(planes.shape[-2:]) < 4:
        return binomial_blur(binomial_blur(planes))
    return enlarged(broad_blur(halved(binomial_blur(planes)), sigma / 2), 2, planes.shape[-2:])


def blurred_along(planes: Planes, steps: Field, strides: tuple[int, ...]) -> Planes:
    """Blur along a field of steps (line integral convolution), by weights 1, 2, 1 at each stride in turn."""
    (height, width), here = steps.shape, places(steps.shape)
    for stride in strides:
        total = planes + planes
        for sign in (1, -1):
            rows, columns = nearest(here + sign * stride * steps)
            total += at_pixels(planes, rows.clip(0, height - 1) * width + columns.clip(0, width - 1))
        planes = total * np.float32(0.25)
    return planes
