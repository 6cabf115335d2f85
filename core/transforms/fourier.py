"""Fourier tools on the torus. Spectra are means, not sums, so they do not depend on the grid's size."""

import numpy as np

from ..arrays import Array, Plane, Shape


def spectrum_of(planes: Array) -> Array:
    return np.fft.rfft2(planes, norm="forward").astype(np.complex64, copy=False)


def planes_of(spectrum: Array, shape: Shape) -> Array:
    return np.fft.irfft2(spectrum, shape, norm="forward").astype(np.float32, copy=False)


def frequencies(shape: Shape) -> tuple[Array, Array]:
    """Cycles per pixel down the rows and along them, ready to broadcast over a spectrum."""
    down = np.fft.fftfreq(shape[0]).astype(np.float32)
    right = np.fft.rfftfreq(shape[1]).astype(np.float32)
    return down[:, None], right[None, :]


def radial_frequency(shape: Shape) -> Array:
    down, right = frequencies(shape)
    return np.sqrt(down**2 + right**2)


def regrid(spectrum: Array, old: Shape, new: Shape) -> Array:
    """Crop or pad a spectrum to another grid, keeping what lies below both Nyquist limits."""
    rows, columns = ((min(a, b) + 1) // 2 for a, b in zip(old, new, strict=True))
    moved = np.zeros((*spectrum.shape[:-2], new[0], new[1] // 2 + 1), spectrum.dtype)
    moved[..., :rows, :columns] = spectrum[..., :rows, :columns]
    if rows > 1:
        moved[..., 1 - rows :, :columns] = spectrum[..., 1 - rows :, :columns]
    return moved


def resample(planes: Array, shape: Shape) -> Array:
    """Band-limited resizing of a periodic picture. The top left pixel stays in place."""
    if planes.shape[-2:] == shape:
        return planes
    return planes_of(regrid(spectrum_of(planes), planes.shape[-2:], shape), shape)


def gaussian_gain(shape: Shape, sigma: float) -> Array:
    down, right = frequencies(shape)
    rate = np.float32(-2 * (np.pi * sigma) ** 2)
    return np.exp(rate * down**2) * np.exp(rate * right**2)


def blur(planes: Array, sigma: float) -> Array:
    """Periodic Gaussian blur of real or complex planes."""
    if np.iscomplexobj(planes):
        return blur(planes.real, sigma) + np.complex64(1j) * blur(planes.imag, sigma)
    shape = planes.shape[-2:]
    return planes_of(spectrum_of(planes) * gaussian_gain(shape, sigma), shape)


def periodic_component(plane: Plane) -> Plane:
    """Remove the smooth image that causes the jumps across the edges (Moisan 2011)."""
    jumps = np.zeros_like(plane)
    jumps[0] += plane[-1] - plane[0]
    jumps[-1] += plane[0] - plane[-1]
    jumps[:, 0] += plane[:, -1] - plane[:, 0]
    jumps[:, -1] += plane[:, 0] - plane[:, -1]
    down, right = frequencies(plane.shape)
    laplacian = -4 * (np.sin(np.pi * down) ** 2 + np.sin(np.pi * right) ** 2)
    laplacian[0, 0] = np.inf
    return plane - planes_of(spectrum_of(jumps) / laplacian, plane.shape)
