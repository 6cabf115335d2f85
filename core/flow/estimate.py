"""The local orientation of a picture, from its structure tensor (Peyré 2009, section II-A)."""

from typing import Literal

import numpy as np

from ..arrays import Array, Field, Plane
from ..transforms.fourier import (
    fast_length,
    frequencies,
    gaussian_gain,
    periodic_spectrum,
    plane_of,
    spectrum_of,
)
from ..transforms.resizing import resize_averaged
from .fields import as_field, unit

POOLING = 5.0  # the paper's mu, in pixels
_EDGE = 2  # gradients this close to an edge see the opposite one
_WORTH_PADDING = 1 << 19  # pixels


def _to_fast_shape(plane: Array, mode: Literal["constant", "symmetric"], margin: int = 0) -> Array:
    margins = [(margin, fast_length(side + 2 * margin) - side - margin) for side in plane.shape]
    return np.pad(plane, margins, mode)


def gradient(plane: Plane, sigma: float = 1.0) -> Field:
    """Gaussian derivatives of a picture that need not tile, in units of its spread, zero along its edges."""
    height, width = plane.shape
    plane = (plane - plane.mean()) / (plane.std() + np.float32(1e-7))
    if plane.size > _WORTH_PADDING:
        plane = _to_fast_shape(plane, "symmetric")
    down, right = frequencies(plane.shape)
    spectrum: Array = periodic_spectrum(plane) * gaussian_gain(plane.shape, sigma)
    spectrum = spectrum * np.complex64(2j * np.pi)
    field = as_field(plane_of(spectrum * right, plane.shape), plane_of(spectrum * -down, plane.shape))
    return np.pad(field[_EDGE : height - _EDGE, _EDGE : width - _EDGE], _EDGE)


def estimate_orientation(plane: Plane) -> Field:
    """The doubled direction that the pattern runs in, on a grid of half the size.

    The tensor's main axis (equations 1 and 2) is half the angle of the pooled square of the gradient.
    A little of a wider pooling carries the direction across flat areas.
    """
    slope = gradient(plane)
    tensor = resize_averaged(-slope * slope, tuple(-(-side // 2) for side in plane.shape))
    margin = 24
    padded = _to_fast_shape(tensor, "constant", margin)
    shape = padded.shape
    gain = gaussian_gain(shape, POOLING / 2) + np.float32(0.25) * gaussian_gain(shape, 2 * POOLING)
    pooled = as_field(*(plane_of(spectrum_of(part) * gain, shape) for part in (padded.real, padded.imag)))
    return unit(pooled[margin : margin + len(tensor), margin : margin + tensor.shape[1]])
