"""Normals, heights and reliefs. Normals are (3, height, width) from -1 to 1, with y up as in OpenGL.

A relief is a height that is sharpened until it has the spectrum of its slopes. It is one plane, and unlike a
height or a normal map it can be scaled, turned and cut into pieces like any grey picture.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Array, Plane, Planes, Shape
from ..parallel import for_strips
from .edges import TILE, Wraps, as_tile, extended
from .fourier import frequencies, periodic_spectrum, plane_of, radial_frequency, spectrum_of
from .histogram import thinned

_LEAST_OUTWARD = 0.2  # A normal that lies lower says too little about its slope.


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
    """Return a relief that keeps the contrast of the normals, even if no surface has them."""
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


def filtered(plane: Plane, gain: Callable[[Array], Array], wraps: Wraps) -> Plane:
    """Apply a gain that depends on the frequency alone, which it is given in radians per pixel."""
    tile = as_tile(plane, wraps)
    spectrum = spectrum_of(tile)
    down, right = frequencies(tile.shape)

    def apply(rows: slice) -> None:
        spectrum[rows] *= gain(np.float32(2 * np.pi) * np.sqrt(down[rows] ** 2 + right**2))

    for_strips(apply, *spectrum.shape)
    return plane_of(spectrum, tile.shape)[: plane.shape[0], : plane.shape[1]]


def relief_of_normals(normals: Planes, wraps: Wraps) -> Plane:
    """Return the relief of the surface whose slopes come nearest to those of the normals."""
    outward = np.maximum(normals[2], np.float32(_LEAST_OUTWARD))
    slopes = [tilt / outward for tilt in normals[:2]]
    right, up = (
        as_tile(slope - slope.mean(), wraps, axis) for slope, axis in zip(slopes, (1, 0), strict=True)
    )
    to_right, to_up = _riesz(right.shape)
    relief = plane_of(to_right * spectrum_of(right) + to_up * spectrum_of(up), right.shape)
    return relief[: outward.shape[0], : outward.shape[1]]


def normal_map_of(height: Plane, depth: float, wraps: Wraps = TILE) -> Planes:
    """Return normals stored from 0 to 1. `depth` is how many pixels lie between heights 0 and 1."""
    padded = extended(height, 1, wraps, "edge")
    stored = np.empty((*height.shape, 3), np.float32).transpose(
        2, 0, 1
    )  # It becomes an image without a copy.

    def fill(rows: slice) -> None:
        near = padded[rows.start : rows.stop + 2] * np.float32(depth / 2)
        right, up = near[1:-1, :-2] - near[1:-1, 2:], near[2:, 1:-1] - near[:-2, 1:-1]
        half = 0.5 / np.sqrt(1 + right**2 + up**2)
        for plane, part in zip(stored, (right, up, 1), strict=True):
            plane[rows] = 0.5 + part * half

    for_strips(fill, *height.shape)
    return stored


def depth_between(height: Plane, normals: Planes) -> float:
    """Return how many pixels must lie between heights 0 and 1 for a height to be as steep as the normals."""
    if min(height.shape) < 2:
        return 0.0
    down, right = np.gradient(height)
    slopes = normals[:2] / np.maximum(normals[2], np.float32(_LEAST_OUTWARD))
    steepness = down.var() + right.var()
    return float(np.sqrt(slopes.var((1, 2)).sum() / steepness)) if steepness else 0.0


def looks_like_normals(stored: Planes) -> bool:
    """Whether a picture's colours are unit vectors that on the whole point straight out."""
    if len(stored) != 3:
        return False
    vectors = 2 * np.clip(np.nan_to_num(thinned(stored.reshape(3, -1), 1 << 14)), -1, 2) - 1
    right, up, out = vectors.mean(1)
    lengths = np.sqrt((vectors**2).sum(0))
    return bool(np.hypot(right, up) < 0.1 and out > 0.6 and np.median(np.abs(lengths - 1)) < 0.03)
