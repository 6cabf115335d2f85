"""Colour as linear algebra and as light.

Sums over pixels avoid BLAS, whose rounding may depend on its number of threads.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Planes
from .histogram import thinned

BLACK = np.float32(0.03)  # added before a logarithm, or noise in the shadows would count most
TO_TONE_AND_TINTS = np.array([[1 / 3, 1 / 3, 1 / 3], [1 / 2, 0, -1 / 2], [-1 / 3, 2 / 3, -1 / 3]])


def srgb_to_linear(values: Array) -> Array:
    """The sRGB curve, continued above 1 and below 0."""
    curved = ((np.maximum(values, 0.04045) + 0.055) / 1.055) ** 2.4
    return np.where(values > 0.04045, curved, values / 12.92).astype(np.float32)


def linear_to_srgb(values: Array) -> Array:
    curved = 1.055 * np.maximum(values, 0.0031308) ** (1 / 2.4) - 0.055
    return np.where(values > 0.0031308, curved, values * 12.92).astype(np.float32)


def color_count(channels: int) -> int:
    """How many of a picture's channels are not alpha."""
    return 3 if channels > 2 else 1


def luminance(planes: Planes) -> Array:
    """The mean of the colour channels, without alpha."""
    return planes[:3].mean(0) if len(planes) >= 3 else planes[0]


def log_colors(colors: Planes) -> Planes:
    """Return the logarithms of tone, of red over blue and of green over both. Light only adds to these."""
    logs = np.log(np.maximum(colors, 0) + BLACK)
    return transform(TO_TONE_AND_TINTS, np.broadcast_to(logs, (3, *logs.shape[1:])))


def transform(matrix: Array, planes: Array) -> Array:
    """Multiply every pixel by a matrix."""
    return np.einsum("ij,j...->i...", matrix.astype(np.float32), planes)


def mean_and_covariance(planes: Planes) -> tuple[Array, Array]:
    pixels = thinned(planes.reshape(len(planes), -1), 1 << 18).astype(np.float64)
    mean = pixels.mean(1)
    pixels -= mean[:, None]
    return mean, np.einsum("in,jn->ij", pixels, pixels) / pixels.shape[1]


def _power(matrix: Array, exponent: float) -> Array:
    """A symmetric matrix's power, leaving out the directions in which it vanishes."""
    values, vectors = np.linalg.eigh(matrix)
    live = values > max(values[-1] * 1e-12, 1e-60)
    return (vectors[:, live] * values[live] ** exponent) @ vectors[:, live].T


def covariance_correction(actual: Array, wanted: Array) -> Array:
    """The matrix that turns one colour covariance into another while moving colours least."""
    root = _power(wanted, 0.5)
    return root @ _power(root @ actual @ root, -0.5) @ root


@dataclass(frozen=True)
class ColorAxes:
    """The principal axes along which a picture's colours vary: one for grey, even stored as RGB."""

    mean: Array
    axes: Array  # (components, channels), widest first

    @classmethod
    def learn(cls, planes: Planes) -> "ColorAxes":
        mean, covariance = mean_and_covariance(planes)
        variances, vectors = np.linalg.eigh(covariance)
        live = max(1, int((variances > variances[-1] * 1e-7 + 1e-14).sum()))
        axes = vectors.T[::-1][:live]
        # An eigenvector's sign is arbitrary, and must not depend on the LAPACK build.
        largest = np.take_along_axis(axes, np.abs(axes).argmax(1)[:, None], 1)
        return cls(mean.astype(np.float32), axes * np.sign(largest))

    def to_components(self, planes: Planes) -> Planes:
        return transform(self.axes, planes - self.mean[:, None, None])

    def lead(self, planes: Planes) -> Array:
        """The first component, up to a constant: the grey picture that shows the most."""
        return transform(self.axes[:1], planes)[0]

    def to_channels(self, components: Planes) -> Planes:
        planes = transform(self.axes.T, components)
        planes += self.mean[:, None, None]
        return planes
