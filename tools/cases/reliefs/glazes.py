"""Flat surfaces in bold colours, whose figures are easily taken for fibres, stones or leaves."""

import numpy as np
from scipy import ndimage

from ....core.arrays import Array, Field, Planes
from ..fields import any_gains, any_turn, fractal, log_uniform, mixed, noise, ramp
from ..layouts import CELL_NUMBERS, cobbles
from ..surfaces import depths_in
from .scans import COLORS, Scans


def _inks(rng: np.random.Generator) -> Array:
    """Return (3, count) colours from dark to pale, which share a hue in part."""
    count = int(rng.integers(3, 7))
    tones = np.linspace(rng.uniform(0.08, 0.4), rng.uniform(0.6, 0.92), count)
    tints = any_gains(rng, 0, 0.4 * rng.random()) * any_gains(rng, 0, rng.uniform(0.05, 0.5), count)
    return np.minimum(tones * tints[..., 0] ** (1.3 - tones), 0.95)


def _glazed(colors: Planes, scans: Scans, rng: np.random.Generator) -> Planes:
    face = scans.face(colors.shape[1:], rng, "polished")
    face[COLORS] = colors * (face[COLORS] / face[COLORS].mean((1, 2), keepdims=True)) ** rng.uniform(0, 0.3)
    return face


def banded(places: Field, scans: Scans, rng: np.random.Generator) -> Planes:
    """Return agate, onyx or marbled paper."""
    curl, inks = log_uniform(rng, 40, 200), _inks(rng)
    bends = fractal(rng, places.shape, curl, rng.uniform(0.1, 0.4))
    across = (places * any_turn(rng)).imag + curl * rng.uniform(0.05, 0.5) * bends
    layers = fractal(rng, (1, 2048), log_uniform(rng, 5, 40), rng.uniform(0.3, 0.8))[0]
    levels = np.interp(across % 2048, np.arange(2048), layers)
    colors = [np.interp(levels, np.linspace(-1.8, 1.8, inks.shape[1]), channel) for channel in inks]
    return _glazed(np.array(colors), scans, rng)


def ornamented(places: Field, scans: Scans, rng: np.random.Generator) -> Planes:
    """Return a painted tile or a wallpaper, whose figures are mirrored about a grid and its diagonals."""
    period, inks = log_uniform(rng, 40, 200), _inks(rng)
    bent = places + 0.5 * rng.random() * noise(rng, places.shape, 12)
    x, y = (np.abs(part % period - period / 2) for part in (bent.real, bent.imag))
    cells = cobbles((np.maximum(x, y) + 1j * np.minimum(x, y)) / log_uniform(rng, 7, 30), rng)
    figures = inks[:, rng.integers(inks.shape[1], size=CELL_NUMBERS)[cells]]
    ground = inks[:, -1 if rng.random() < 0.75 else 0, None, None]
    inside = ramp(ndimage.gaussian_filter(depths_in(cells), rng.uniform(0.5, 2)) - rng.uniform(0.5, 3.5))
    return _glazed(mixed(ground, figures, inside), scans, rng)
