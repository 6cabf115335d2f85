"""Vectors as complex numbers. An orientation is held doubled (Peyré 2009, equation 20), so it has no sign."""

import numpy as np

from ..arrays import Angles, Array, Field, Plane, Shape
from ..parallel import parallel_map
from ..transforms.fourier import blur, frequencies, plane_of, spectrum_of


def as_field(right: Plane, up: Plane) -> Field:
    field = np.empty(right.shape, np.complex64)
    field.real, field.imag = right, up
    return field


def unit(field: Field) -> Field:
    """Vectors of length 1. Those that vanish point right."""
    field = field + np.float32(1e-18)
    return field * (1 / np.sqrt(field.real**2 + field.imag**2 + np.float32(1e-37)))


def doubled(flow: Angles) -> Field:
    return as_field(np.cos(2 * flow), np.sin(2 * flow))


def angles(orientation: Field) -> Angles:
    return (np.angle(orientation) / 2).astype(np.float32)


def made_periodic(field: Field) -> Field:
    """Blend a field across its edges, leaving its middle alone."""
    reach = min(field.shape) / 16
    down, right = (np.minimum(np.arange(n), np.arange(n)[::-1]) / reach for n in field.shape)
    kept = np.outer(1 - np.exp(-(down**2)), 1 - np.exp(-(right**2))).astype(np.float32)
    return field * kept + blur(field, reach) * (1 - kept)


def divergence_free(field: Field) -> Field:
    """Subtract the gradient that solves the Poisson equation for the divergence (equation 21)."""
    down, right = frequencies(field.shape)
    across, upward = spectrum_of(field.real), spectrum_of(field.imag)
    outflow = (right * across - down * upward) / np.maximum(down**2 + right**2, np.float32(1e-20))
    # A wave at the Nyquist limit has no definite direction, so it cannot be kept.
    kept = (np.abs(down) < 0.5) & (right < 0.5)
    spectra = (across - right * outflow) * kept, (upward + down * outflow) * kept
    return as_field(*(plane_of(spectrum, field.shape) for spectrum in spectra))


def curl(height: Plane) -> Field:
    """The field that runs along a periodic height's contours, with higher ground to its left."""
    right = (np.roll(height, -1, 1) - np.roll(height, 1, 1)) / 2
    up = (np.roll(height, 1, 0) - np.roll(height, -1, 0)) / 2
    return as_field(up, -right)


def root_mean_square(field: Field) -> float:
    return float(np.sqrt((field.real**2 + field.imag**2).mean()))


def _derivative_gains(shape: Shape) -> tuple[Array, Array]:
    """To the right and upward. A wave at the Nyquist limit has no definite slope."""
    down, right = (axis * (np.abs(axis) < 0.5) * np.complex64(2j * np.pi) for axis in frequencies(shape))
    return right, -down


def slope_of(plane: Plane) -> Field:
    """The exact gradient of a periodic plane."""
    spectrum, gains = spectrum_of(plane), _derivative_gains(plane.shape)
    return as_field(*parallel_map(lambda gain: plane_of(spectrum * gain, plane.shape), gains))


def integrate(field: Field) -> Plane:
    """The periodic plane whose gradient is nearest to a field: the Poisson equation."""
    right, up = _derivative_gains(field.shape)
    across, upward = parallel_map(spectrum_of, (field.real, field.imag))
    inverse_laplacian = -1 / np.maximum(right.imag**2 + up.imag**2, np.float32(1e-20))
    return plane_of((across * right + upward * up) * inverse_laplacian, field.shape)
