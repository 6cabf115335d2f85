"""Periodic noise of any size with a picture's power spectrum (Galerne, Gousseau and Morel 2011)."""

from itertools import product

import numpy as np

from ..arrays import Array, Planes, Shape
from ..parallel import parallel_map
from .color import covariance_correction, mean_and_covariance, transform
from .fourier import padded_spectrum, plane_of

_TAPER = 0.1  # of a side, at each end


def taper(length: int) -> Array:
    edge_distance = np.minimum(np.arange(length), np.arange(length)[::-1]) + 0.5
    return np.sin(np.pi / 2 * np.minimum(edge_distance / (_TAPER * length), 1)).astype(np.float32) ** 2


def fitted_spot(picture: Planes, shape: Shape, rng: np.random.Generator) -> Planes:
    """A spot of mean 0, no larger than `shape`, whose autocorrelation is the picture's covariance."""
    wholes = np.array(picture.shape[1:])
    counts = np.maximum(np.rint(wholes / shape), 1).astype(int)
    # Pieces that overlapped would give every feature an echo.
    height, width = sides = np.minimum(wholes // counts, shape)
    starts = [np.linspace(0, wholes[axis] - sides[axis], counts[axis]).astype(int) for axis in (0, 1)]
    # Random signs make the pieces of a picture that is too large add up in power.
    pieces = [picture[:, top : top + height, left : left + width] for top, left in product(*starts)]
    spot = np.zeros_like(pieces[0])
    for piece in pieces:
        spot += piece if rng.random() < 0.5 else -piece
    spot -= spot.mean((1, 2), keepdims=True)
    covariance = mean_and_covariance(spot)[1] / len(pieces)
    if spot.shape[1:] != picture.shape[1:] or spot.shape[1:] != shape:
        window = np.outer(taper(height), taper(width))
        spot -= (spot * window).sum((1, 2), keepdims=True) / window.sum()
        spot *= window
    return transform(covariance_correction(mean_and_covariance(spot)[1] * height * width, covariance), spot)


def random_phases(shape: Shape, rng: np.random.Generator) -> Array:
    """A spectrum of modulus 1 that belongs to a real picture."""
    angle = rng.random((shape[0], shape[1] // 2 + 1), np.float32) * np.float32(2 * np.pi)
    for column in {0, 0 if shape[1] % 2 else -1}:  # these hold their own mirror images
        angle[:, column] -= np.roll(angle[::-1, column], 1)
    phases = np.empty(angle.shape, np.complex64)
    phases.real, phases.imag = np.cos(angle), np.sin(angle)
    return phases


def random_phase_noise(picture: Planes, shape: Shape, rng: np.random.Generator) -> Planes:
    """Noise of mean 0 like a periodic picture. Channels share their phases, which keeps colours together."""
    spot = fitted_spot(picture, shape, rng)
    phases = random_phases(shape, rng) * np.float32((shape[0] * shape[1]) ** -0.5)
    noise = np.empty((len(spot), *shape), np.float32)

    def fill(channel: int) -> None:
        spectrum = padded_spectrum(spot[channel], shape)
        spectrum *= phases
        noise[channel] = plane_of(spectrum, shape)

    parallel_map(fill, range(len(spot)))
    return noise
