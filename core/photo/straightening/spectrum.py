"""The waves in a sketch, and the tilt that makes them sharpest."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ...arrays import Field, Plane
from ...transforms.smoothing import binomial_blur, broad_blur
from .sketch import Sketch, centred, in_perspective, looked_up

_LEAST_REPEATS, _SHORTEST_PERIOD = 2.5, 3.5  # in the window, and in pixels
_MOST_TILT = 1.5  # the change of size across the short side, over the size in the middle
_WORTH_TILTING = 1.08


@cache
def _taper(side: int) -> Plane:
    return np.clip(2.2 * (1 - np.abs(centred((side, side))) / (side / 2)), 0, 1) ** 2


@cache
def _frequencies(side: int) -> Field:
    return (np.fft.rfftfreq(side) + 1j * np.fft.fftfreq(side)[:, None]).astype(np.complex64)


def _power(sketch: Sketch, side: int, tilt: complex) -> Plane:
    """Of the slopes, in a round window at the middle."""
    window = looked_up(sketch.detail, in_perspective(centred((side, side)), tilt)) * _taper(side)
    sizes = np.abs(_frequencies(side))
    return (np.abs(np.fft.rfft2(window)) ** 2 * sizes * (sizes > _LEAST_REPEATS / side)).astype(np.float32)


def _sharpness(sketch: Sketch, side: int, tilt: complex) -> float:
    """1 for a flat spectrum, and higher as its power gathers in peaks."""
    power = _power(sketch, side, tilt).astype(float)
    return float(np.mean(power**2) / (np.mean(power) ** 2 + 1e-30))


def _sides(sketch: Sketch) -> tuple[int, int]:
    short = min(sketch.shape)
    return max(32, short // 32 * 16), max(32, short // 32 * 32)


def find_tilt(sketch: Sketch) -> complex:
    """By a search in a small window, which tolerates a wrong tilt, and then in a large one."""
    small, large = _sides(sketch)
    unit = _MOST_TILT / min(sketch.shape)
    tries = [0j, *(unit * size * np.exp(2j * np.pi * turn / 8) for size in (0.3, 0.65) for turn in range(8))]
    scores = [_sharpness(sketch, small, tilt) for tilt in tries]
    tilt = complex(tries[int(np.argmax(scores))])
    for side, steps in ((small, (0.15, 0.08)), (large, (0.035,))):
        for step in steps:
            for direction in (unit * step, 1j * unit * step):
                tilts = tilt - direction, tilt, tilt + direction
                before, here, after = (_sharpness(sketch, side, one) for one in tilts)
                bend = 2 * here - before - after
                rise = after - before
                tilt += direction * (np.clip(rise / (2 * bend), -1.5, 1.5) if bend > 0 else np.sign(rise))
    return tilt if _sharpness(sketch, large, tilt) > _WORTH_TILTING * _sharpness(sketch, large, 0) else 0j


@dataclass(frozen=True)
class Wave:
    vector: complex  # cycles per pixel
    prominence: float  # over the spectrum around it


def find_waves(sketch: Sketch, tilt: complex, is_small: bool = False, count: int = 16) -> list[Wave]:
    """The strongest first."""
    side = _sides(sketch)[0 if is_small else 1]
    half = _power(sketch, side, tilt)
    mirrored = np.roll(half[::-1, -2:0:-1], 1, 0)
    power = np.fft.fftshift(np.concatenate([half, mirrored], 1))
    vectors = (centred(power.shape) - np.complex64(0.5 + 0.5j)) / side
    smooth = binomial_blur(power)
    background = np.exp(broad_blur(np.log(smooth + 0.02 * power.mean() + np.float32(1e-20)), 4))
    is_peak = (vectors.real + 1e-4 * vectors.imag > 0) & (np.abs(vectors) < 1 / _SHORTEST_PERIOD)
    for shift in ((0, 1), (1, 0), (1, 1), (1, -1)):
        is_peak &= smooth > np.roll(smooth, shift, (0, 1))
        is_peak &= smooth >= np.roll(smooth, np.negative(shift), (0, 1))
    peaks = np.flatnonzero(is_peak & (smooth > 4 * background))
    waves = []
    for peak in peaks[np.argsort(-smooth.take(peaks), kind="stable")[:count]]:
        row, column = divmod(int(peak), side)
        near = slice(row - 1, row + 2), slice(column - 1, column + 2)
        vector = (vectors[near] * power[near]).sum() / power[near].sum()
        prominence = smooth[row, column] / background[row, column]
        waves.append(Wave(complex(vector), float(prominence)))
    return waves
