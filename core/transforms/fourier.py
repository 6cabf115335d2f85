"""Fourier tools on the torus. Spectra are means, not sums, so they do not depend on the grid's size."""

import numpy as np

from ..arrays import Array, Plane, Shape
from ..parallel import for_each

_BLOCK_VALUES = 1 << 16
_FAST_FACTORS = (1, 3, 5, 9, 15, 25, 27, 45)  # times a power of two


def _blocks(count: int, length: int) -> list[slice]:
    """numpy 1.x transforms in double precision. In blocks, those copies never leave the cache."""
    step = max(16, _BLOCK_VALUES // length)
    return [slice(start, start + step) for start in range(0, count, step)]


def fast_length(length: int) -> int:
    """The next even length that transforms quickly."""
    return min(factor << max(1, int(np.ceil(np.log2(length / factor)))) for factor in _FAST_FACTORS)


def fast_length_below(length: int) -> int:
    return max(factor << int(np.log2(length / factor)) for factor in _FAST_FACTORS if factor <= length)


def spectrum_of(plane: Plane) -> Array:
    height, width = plane.shape
    spectrum = np.empty((height, width // 2 + 1), np.complex64)

    def along(rows: slice) -> None:
        spectrum[rows] = np.fft.rfft(plane[rows], norm="forward")

    def down(columns: slice) -> None:
        spectrum[:, columns] = np.fft.fft(spectrum[:, columns].T, norm="forward").T

    for_each(along, _blocks(height, width))
    for_each(down, _blocks(spectrum.shape[1], height))
    return spectrum


def plane_of(spectrum: Array, shape: Shape) -> Plane:
    height, width = shape
    mixed, plane = np.empty(spectrum.shape, np.complex64), np.empty(shape, np.float32)

    def down(columns: slice) -> None:
        mixed[:, columns] = np.fft.ifft(spectrum[:, columns].T).T

    def along(rows: slice) -> None:
        plane[rows] = np.fft.irfft(mixed[rows], width)
        # numpy 2 stays in single precision only if the transform scales, so the scale is undone afterwards.
        plane[rows] *= np.float32(height * width)

    for_each(down, _blocks(spectrum.shape[1], height))
    for_each(along, _blocks(height, width))
    return plane


def padded_spectrum(planes: Array, shape: Shape) -> Array:
    """Of small planes on a large torus, as sums. The rows of zeros are not transformed."""
    rows = np.fft.rfft(planes, shape[1])
    spectrum = np.empty((*planes.shape[:-2], shape[0], rows.shape[-1]), np.complex64)
    for columns in _blocks(rows.shape[-1], shape[0]):
        spectrum[..., columns] = np.fft.fft(rows[..., columns].swapaxes(-1, -2), shape[0]).swapaxes(-1, -2)
    return spectrum


def frequencies(shape: Shape) -> tuple[Array, Array]:
    """Cycles per pixel down the rows and along them, ready to broadcast over a spectrum."""
    down = np.fft.fftfreq(shape[0]).astype(np.float32)
    right = np.fft.rfftfreq(shape[1]).astype(np.float32)
    return down[:, None], right[None, :]


def radial_frequency(shape: Shape) -> Array:
    down, right = frequencies(shape)
    return np.sqrt(down**2 + right**2)


def gaussian_gain(shape: Shape, sigma: float) -> Array:
    down, right = frequencies(shape)
    rate = np.float32(-2 * (np.pi * sigma) ** 2)
    return np.exp(rate * down**2) * np.exp(rate * right**2)


def blur(planes: Array, sigma: float) -> Array:
    """Periodic Gaussian blur of real or complex planes."""
    if np.iscomplexobj(planes):
        return blur(planes.real, sigma) + np.complex64(1j) * blur(planes.imag, sigma)
    shape = planes.shape[-2:]
    return plane_of(spectrum_of(planes) * gaussian_gain(shape, sigma), shape)


def _smooth_spectrum(plane: Plane) -> Array:
    """Of the image that causes the jumps across the edges. Only those lines need a transform."""
    down, right = frequencies(plane.shape)
    across_rows = np.fft.rfft(plane[-1] - plane[0]).astype(np.complex64) / np.float32(plane.size)
    across_columns = np.fft.fft(plane[:, -1] - plane[:, 0]).astype(np.complex64) / np.float32(plane.size)
    turn = np.complex64(2j * np.pi)
    jumps = across_rows * (1 - np.exp(turn * down)) + across_columns[:, None] * (1 - np.exp(turn * right))
    laplacian = -4 * (np.sin(np.pi * down) ** 2 + np.sin(np.pi * right) ** 2)
    laplacian[0, 0] = np.inf
    return jumps * (1 / laplacian)


def periodic_component(plane: Plane) -> Plane:
    """Remove the smooth image that causes the jumps across the edges (Moisan 2011)."""
    return plane - plane_of(_smooth_spectrum(plane), plane.shape)


def periodic_spectrum(plane: Plane) -> Array:
    """That of the periodic component."""
    return spectrum_of(plane) - _smooth_spectrum(plane)
