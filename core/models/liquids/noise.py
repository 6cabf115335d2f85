"""Periodic noise for liquids."""

import math

import numpy as np

from ...arrays import Plane, Shape
from ...transforms.fourier import plane_of, radial_frequency
from ...transforms.random_phase import random_phases


def fractal_noise(
    shape: Shape, finest: float, broadest: float, power: float, rng: np.random.Generator
) -> Plane:
    """Return noise with a spread of 1, between two wavelengths that are given as shares of the tile.

    Its amplitude falls with this power of the frequency. At 1, every octave is as strong.
    """
    waves = radial_frequency(shape) * np.float32(math.sqrt(math.prod(shape)))
    gain = np.exp(-((waves * finest) ** 2)) * (1 - np.exp(-((waves * broadest) ** 2))) / (waves + 1) ** power
    noise = plane_of(random_phases(shape, rng) * gain.astype(np.float32), shape)
    return noise / (noise.std() + np.float32(1e-12))
