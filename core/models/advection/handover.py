"""When each place passes from one picture to the next.

A cross-fade would ghost, and a wipe would cut through shapes. So random times are smoothed within shapes.
They then change most along edges, and where the two pictures agree.
"""

import math

import numpy as np

from ...arrays import Plane, Planes
from ...transforms.color import luminance
from ...transforms.edge_aware import smoothed_within_edges
from ...transforms.fourier import blur
from ...transforms.histogram import RANKS, Marginal
from ...transforms.resizing import resize_averaged, resize_fourier

_PATCH, _REACH = 0.055, 4  # the width of areas that pass together, as a share of the tile; and in such widths
_EDGE, _AGREEMENT = 3, 25  # pixels of distance that a usual edge counts for, and a place where both agree
_TRIES = 16
_BRIGHT_FIRST = 0.12  # more would keep shapes more whole, but brighten the frames between two keys


def _standardized(plane: Plane) -> Plane:
    return plane / (np.sqrt((plane**2).mean()) + np.float32(1e-12))


def _balanced_noise(old: Planes, new: Planes, width: float, rng: np.random.Generator) -> Plane:
    """Of several, the one that best keeps the amount of detail even while one picture replaces the other."""
    shape = new.shape[1:]
    coarse = tuple(max(2, round(2 * side / width)) for side in shape)
    before, after = ((grey - blur(grey, 1.5)) ** 2 for grey in map(luminance, (old, new)))
    gained = resize_averaged(after - before, coarse).ravel()
    tries = [blur(white, 2) for white in rng.standard_normal((_TRIES, *coarse), np.float32)]
    best = min(tries, key=lambda noise: np.abs((gained - gained.mean())[noise.argsort(None)].cumsum()).max())
    return resize_fourier(best, shape)


def handover_times(old: Planes, new: Planes, rng: np.random.Generator) -> Plane:
    """Evenly spread from 0 to 1. The pictures lie on each other."""
    shape = new.shape[1:]
    old, new = (np.array([blur(plane, 0.8) for plane in planes]) for planes in (old, new))
    gain = luminance(new - old)
    front = np.where(gain > 0, new, old)  # the brighter shape is taken to lie on top
    mismatch = blur(((old - new) ** 2).sum(0), 1.3)
    agreement = np.exp(-8 * np.abs(mismatch) / (mismatch.mean() + np.float32(1e-12)))
    edges = (np.sqrt(((front - np.roll(front, 1, axis)) ** 2).sum(0)) for axis in (1, 2))
    down, right = (1 + _EDGE * _standardized(edge) ** 2 + _AGREEMENT * agreement for edge in edges)
    width = max(2, _PATCH * math.sqrt(math.prod(shape)))
    noise = _balanced_noise(old, new, width, rng)
    times = smoothed_within_edges(noise - noise.mean(), down, right, _REACH * width)
    return Marginal(RANKS).impose(_standardized(times) - _BRIGHT_FIRST * _standardized(gain - blur(gain, 20)))
