"""Normal maps and heights. Normals are (3, height, width) from -1 to 1, with y up as in OpenGL."""

import numpy as np

from ..arrays import Array, Plane, Planes, Shape
from .fourier import frequencies, periodic_spectrum, plane_of, radial_frequency, spectrum_of
from .histogram import thinned


def _riesz(shape: Shape) -> tuple[Array, Array]:
    """Derivatives to the right and upward, divided by frequency."""
    (down, right), radius = frequencies(shape), radial_frequency(shape) + np.float32(1e-20)
    return (1j * right / radius).astype(np.complex64), (-1j * down / radius).astype(np.complex64)


def normalized(normals: Planes) -> Planes:
    normals = normals + np.array([0, 0, 1e-6], np.float32)[:, None, None]
    return normals / np.sqrt((normals**2).sum(0))


def turned_normals(stored: Array, turns: complex | Array) -> Array:
    """Return normals, stored from 0 to 1, whose picture was turned by these unit complex numbers."""
    tilts = (stored[0] - 0.5 + np.complex64(1j) * (stored[1] - 0.5)) * turns
    return np.array([0.5 + tilts.real, 0.5 + tilts.imag, *stored[2:]], np.float32)


def _integrated(normals: Planes) -> Plane:
    right, up = _riesz(normals.shape[1:])
    x, y = (periodic_spectrum(plane) for plane in normals[:2])
    return plane_of(right * x + up * y, normals.shape[1:])


def to_relief(normals: Planes) -> Plane:
    """One plane that stands for a normal map, and unlike it can be turned like any grey picture.

    It is the height, sharpened until it has the spectrum and the contrast of the slopes.
    """
    relief = _integrated(normals)
    return relief * np.float32(np.sqrt(normals[0].var() + normals[1].var()) / (relief.std() + 1e-9))


def from_relief(relief: Plane) -> Planes:
    spectrum = spectrum_of(relief)
    x, y = (-plane_of(spectrum * gain, relief.shape) for gain in _riesz(relief.shape))
    return normalized(np.array([x, y, np.sqrt(np.maximum(1 - x**2 - y**2, 0.01))]))


def is_directx(normals: Planes, is_expected: bool = False) -> bool:
    """Only with the right sign of green are the normals those of a surface.

    Level ridges are one either way, and then `is_expected` decides.
    """
    sample = np.nan_to_num(normals[:, :512, :512], posinf=0, neginf=0)
    flipped = sample * np.array([1, -1, 1], np.float32)[:, None, None]
    return bool(_integrated(flipped).std() > (0.98 if is_expected else 1.02) * _integrated(sample).std())


def normals_from_height(height: Plane, depth: float) -> Planes:
    """`depth` is how many pixels lie between heights 0 and 1."""
    right = np.roll(height, -1, 1) - np.roll(height, 1, 1)
    up = np.roll(height, 1, 0) - np.roll(height, -1, 0)
    return normalized(np.array([-right * depth / 2, -up * depth / 2, np.ones_like(height)]))


def looks_like_normals(stored: Planes) -> bool:
    """Whether a picture's colours are unit vectors that on the whole point straight out."""
    if len(stored) != 3:
        return False
    vectors = 2 * np.clip(np.nan_to_num(thinned(stored.reshape(3, -1), 1 << 14)), -1, 2) - 1
    right, up, out = vectors.mean(1)
    lengths = np.sqrt((vectors**2).sum(0))
    return bool(np.hypot(right, up) < 0.1 and out > 0.6 and np.median(np.abs(lengths - 1)) < 0.03)
