"""A picture's power in rings of frequency: how far apart its features are, whichever way they run."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Plane, Shape
from ..parallel import strips
from .fourier import periodic_spectrum, plane_of, radial_frequency, spectrum_of

_RINGS = 48
_FEWEST_FREQUENCIES = 8  # a ring with fewer is too noisy to measure


@dataclass(frozen=True)
class Rings:
    index: Array
    trusted: Array

    @classmethod
    def plan(cls, shape: Shape) -> "Rings":
        index = np.rint(np.sqrt(radial_frequency(shape)) * _RINGS).astype(np.uint8)
        return cls(index, np.bincount(index.ravel(), minlength=_RINGS) >= _FEWEST_FREQUENCIES)

    def power(self, spectrum: Array) -> Array:
        """NaN for the rings that cannot be measured."""
        power = np.zeros(_RINGS)
        for rows in strips(*spectrum.shape):
            energy = spectrum[rows].real ** 2 + spectrum[rows].imag ** 2
            energy[:, 0] /= 2  # every other column also stands for its mirror image
            power += np.bincount(self.index[rows].ravel(), energy.ravel(), _RINGS)
        return np.where(self.trusted, power, np.nan)

    def impose(self, spectrum: Array, power: Array) -> Array:
        """Works in place."""
        gain = np.sqrt((power + 1e-20) / (self.power(spectrum) + 1e-20))
        gain = np.nan_to_num(gain, nan=1).astype(np.float32)
        for rows in strips(*spectrum.shape):
            spectrum[rows] *= gain.take(self.index[rows])
        return spectrum


def share_above(power: Array, frequency: float) -> float:
    """Of the variance, in cycles per pixel."""
    return float(np.nansum(power[round(frequency**0.5 * _RINGS) :]) / (np.nansum(power[1:]) + 1e-20))


def ring_power_of(plane: Plane) -> Array:
    """Of a picture that need not tile."""
    return Rings.plan(plane.shape).power(periodic_spectrum(plane))


def with_ring_power(plane: Plane, power: Array) -> Plane:
    return plane_of(Rings.plan(plane.shape).impose(spectrum_of(plane), power), plane.shape)
