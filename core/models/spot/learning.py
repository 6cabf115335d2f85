"""The synthesis-oriented texton by alternating projections (section 3, algorithm 2)."""

import numpy as np

from ...arrays import Array, Planes, Shape
from ...flow.fields import unit
from ...transforms.areas import middle
from ...transforms.color import ColorAxes, covariance_correction, transform
from ...transforms.fourier import frequencies, padded_spectrum, periodic_component, spectrum_of

_ITERATIONS, _MOMENTUM = 40, 0.9
_SPREAD, _ROUGHNESS = 0.2, 0.08  # of the side
_PEAK = 2.5  # in units of the kernel's root mean square
_LEARNING_SIDE = 512


def support(side: int, is_round: bool) -> Array:
    offsets = np.arange(side) - (side - 1) / 2
    return np.hypot(offsets[:, None], offsets) <= (side / 2 if is_round else side)


def _corner(spectra: Array, shape: Shape, side: int) -> Planes:
    return np.fft.irfft(np.fft.ifft(spectra, axis=1)[:, :side], shape[1])[..., :side].astype(np.float32)


def _first_phases(lead: Array, shape: Shape, side: int, seed: int) -> Array:
    """A random phase that changes smoothly with frequency, and spreads the kernel over its support.

    White random phases leave holes in the spectrum that the projections cannot close.
    """
    offsets = np.arange(side) - (side - 1) / 2
    distance = np.hypot(offsets[:, None], offsets)
    envelope = np.exp(-0.5 * (distance / (_ROUGHNESS * side)) ** 2)
    odd = np.random.default_rng(seed).standard_normal((side, side)) * envelope
    odd = odd - odd[::-1, ::-1]
    odd *= _SPREAD * side / np.sqrt((odd**2 * distance**2).sum() / 2 + 1e-30)
    down, right = frequencies(shape)
    centred = np.exp(-2j * np.pi * (side - 1) / 2 * (down + right))
    angles = (padded_spectrum(odd[None], shape)[0] / centred).imag
    return (unit(lead).conj() * centred * np.exp(1j * angles)).astype(np.complex64)


def _without_peaks(kernel: Planes) -> Planes:
    """A salient spot would show wherever few impacts overlap."""
    size = np.sqrt((kernel**2).sum(0)) + np.float32(1e-20)
    return kernel * np.minimum(1, _PEAK * np.sqrt((size**2).mean()) / size)


def model_error(kernel: Planes, target: Array, shape: Shape) -> float:
    """The optimal-transport distance between two Gaussian models (equation 1), relative to the target."""
    own = padded_spectrum(kernel, shape)
    counts = np.where(np.isin(np.fft.rfftfreq(shape[1]), (0, 0.5)), 1.0, 2.0) * np.ones((shape[0], 1))
    counts[0, 0] = 0
    power = (np.abs(target) ** 2).sum(0)
    distance = power + (np.abs(own) ** 2).sum(0) - 2 * np.abs((target.conj() * own).sum(0))
    return float(np.sqrt(max((distance * counts).sum(), 0) / ((power * counts).sum() + 1e-30)))


def learn_kernel(exemplar: Planes, side: int, is_round: bool, seed: int) -> tuple[Planes, float]:
    """A kernel whose autocorrelation is close to the exemplar's covariance, and its relative model error."""
    colors = ColorAxes.learn(exemplar)
    components = colors.to_components(middle(exemplar, max(_LEARNING_SIDE, 2 * side)))
    periodic = np.array([periodic_component(plane - plane.mean()) for plane in components])
    wanted = np.einsum("iyx,jyx->ij", periodic, periodic, dtype=float) / periodic[0].size
    periodic /= np.float32(np.sqrt(periodic[0].size))
    periodic = np.pad(periodic, [(0, 0), *((0, max(0, side - length)) for length in periodic.shape[1:])])
    shape, inside = periodic.shape[1:], support(side, is_round)
    target = np.array([spectrum_of(plane) for plane in periodic]) * np.float32(periodic[0].size)

    kernel = earlier = _corner(target * _first_phases(target[0], shape, side, seed), shape, side) * inside
    for _ in range(_ITERATIONS):
        ahead = _without_peaks(kernel + np.float32(_MOMENTUM) * (kernel - earlier))
        phases = unit((target.conj() * padded_spectrum(ahead, shape)).sum(0))  # equation 2
        earlier = kernel
        kernel = _corner(target * phases, shape, side) * inside

    error = model_error(kernel, target, shape)

    # Section 4: a small support loses contrast and colour, which a matrix gives back.
    covariance = np.einsum("iyx,jyx->ij", kernel, kernel, dtype=float)
    kernel = transform(covariance_correction(covariance, wanted), kernel)
    return transform(colors.axes.T, kernel), error
