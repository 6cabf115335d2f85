"""How evenly the lines of a pencil are spaced.

Boards and rows have few lines across them. Their tilt that way is the one under which their widths agree.
"""

import numpy as np

from ...arrays import Array
from .lines import Pencil
from .sketch import Sketch, centred

_STRIPS = 3  # along the lines, each with its own profile, since a lens bends them
_SAMPLES = 256  # of a profile
_WAVES = slice(4, 180)  # half waves across the picture
_ENVELOPE = 14  # half waves; a broader rise of the power is no regular spacing
_CHANCE = 2  # times the envelope, which the power of noise seldom exceeds
_LEAST_DEPTH = 0.3  # of the size in the middle; lines that lie further away are left out


def _profiles(sketch: Sketch, pencil: Pencil) -> tuple[Array, Array]:
    """Return the offsets of lines from the middle, and the mean of each plane along each in each strip."""
    places, reach = centred(sketch.shape) / np.complex64(pencil.heading), max(sketch.shape)
    offsets = places.imag / np.maximum(1 - np.float32(pencil.fanning) * places.real, _LEAST_DEPTH)
    lines = np.clip(offsets + reach, 0, 2 * reach - 1).astype(np.intp)
    strips = ((places.real / np.abs(places.real).max() + 1) * (0.499 * _STRIPS)).astype(np.intp)
    keys = (strips * 2 * reach + lines).ravel()
    sums = [np.bincount(keys, one.ravel(), _STRIPS * 2 * reach) for one in (*sketch.planes, sketch.weight)]
    *planes, counts = np.reshape(sums, (-1, _STRIPS, 2 * reach))
    is_long = counts.sum(0) >= counts.sum(0).max() / 4
    return np.flatnonzero(is_long) + 0.5 - reach, (planes / (counts + counts.max() / 4 + 1e-9))[..., is_long]


def spacing_evidence(sketch: Sketch, pencil: Pencil, across: Array) -> Array:
    """Return the log likelihood that regular waves gain, for each of `pencil.tilts(across)`."""
    offsets, profiles = _profiles(sketch, pencil)
    tilts = across[:, None]
    ends = offsets[[0, -1]] / np.maximum(1, tilts * offsets[[0, -1]] / (_LEAST_DEPTH - 1))
    first, last = (ends / (1 + tilts * ends)).T
    flat = np.linspace(first, last, _SAMPLES + 1, axis=1)
    seen = flat / (1 - tilts * flat)
    # Differences of running sums give each sample all the lines that it spans.
    sums = [[np.interp(seen, offsets, strip.cumsum()) for strip in plane] for plane in profiles]
    power = (np.abs(np.fft.rfft(np.diff(sums), 2 * _SAMPLES)) ** 2).sum(1)[..., _WAVES]
    waves = np.arange(power.shape[-1])
    kernel = np.exp(-0.5 * ((waves - waves[:, None]) / _ENVELOPE) ** 2)
    excess = power / (np.einsum("ptw,wv->ptv", power, kernel / kernel.sum(0)) + 1e-3) - _CHANCE
    return np.maximum(excess, 0).sum((0, 2)) / 2
