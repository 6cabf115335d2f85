"""Scattered missing pixels, from the few waves that make up each small window.

It is the iterative thresholding of Peyré 2009, equation 16, in a fixed frame, as in the comparison of his
figure 8, which follows Elad, Starck, Donoho and Querre 2005. The frame is Fourier's instead of cosines.
"""

from functools import partial

import numpy as np

from ...arrays import Array, Plane
from ...monitor import Monitor
from ...parallel import parallel_map

_SIDES = (20, 40)
_ROUNDS, _MOMENTUM = 36, 0.6
_LAST_THRESHOLD = 0.03  # of the picture's spread


def _sparse(plane: Plane, threshold: float, placing: tuple[int, ...]) -> Plane:
    """Shrink the weak frequencies of half-overlapping windows. Unlike cosines, they tell / from \\."""
    side, *shift = placing
    half = side // 2
    sides = zip(plane.shape, shift, strict=True)
    margins = [(half + offset % half, half + -(length + offset % half) % half) for length, offset in sides]
    padded = np.pad(plane, margins, "reflect")
    taper = np.sin(np.pi * (np.arange(side, dtype=np.float32) + 0.5) / side)
    window, total = np.outer(taper, taper), np.zeros_like(padded)
    for top in range(0, len(padded) - half, half):
        windows = np.lib.stride_tricks.sliding_window_view(padded[top : top + side], (side, side))[0, ::half]
        spectra = np.fft.rfft2(windows * window, norm="ortho")
        power = spectra.real**2 + spectra.imag**2
        kept = power**2 / (power**2 + threshold**4)
        kept[:, 0, 0] = 1
        made = (np.fft.irfft2(spectra * kept, norm="ortho") * window).transpose(1, 0, 2)
        total[top : top + side, :-half] += made[..., :half].reshape(side, -1)
        total[top : top + side, half:] += made[..., half:].reshape(side, -1)
    return total[margins[0][0] : -margins[0][1], margins[1][0] : -margins[1][1]]


def fill_by_waves(
    plane: Plane, holes: Array, noise: float, rng: np.random.Generator, monitor: Monitor
) -> Plane:
    """`plane` holds a smooth first guess in the holes. The threshold falls until it meets the noise."""
    known, earlier = plane, plane
    spread = float(plane.std()) + 1e-6
    thresholds = np.geomspace(spread, max(_LAST_THRESHOLD * spread, 0.8 * noise), _ROUNDS)
    for done, threshold in enumerate(thresholds, 1):
        ahead = np.where(holes, plane + np.float32(_MOMENTUM) * (plane - earlier), known)
        tries = [(side, *rng.integers(side, size=2)) for side in _SIDES]
        earlier = plane
        plane = np.mean(parallel_map(partial(_sparse, ahead, float(threshold)), tries), 0)
        monitor.progress(done / _ROUNDS)
    return plane
