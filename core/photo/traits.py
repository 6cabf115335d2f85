"""Measures of what kind of texture a photo shows."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from ..arrays import Array, Plane, Planes
from ..flow.estimate import POOLING, gradient
from ..transforms.areas import middle
from ..transforms.blocks import block_mean
from ..transforms.color import ColorAxes
from ..transforms.fourier import blur, periodic_spectrum, radial_frequency
from ..transforms.histogram import quantiles, thinned

CLEAR_GRAIN = 0.45  # isotropic noise measures 0.1 to 0.4
_MEASURED_SIDE = 512
_RANKS = (np.arange(64) + 0.5) / 64
_BELL = np.array([NormalDist().inv_cdf(rank) for rank in _RANKS])


def _from_bell(values: Array) -> float:
    """How far the shape of a histogram is from a Gaussian's, in units of its spread."""
    found = quantiles(thinned(values.ravel()), _RANKS)
    if found.std() <= 1e-6:
        return 0.0
    standardized = (found - found.mean()) / (found.std() + 1e-9)
    return float(np.sqrt(np.mean((standardized - _BELL / _BELL.std()) ** 2)))


def _regularity(plane: Plane) -> float:
    radius = radial_frequency(plane.shape)
    power = np.abs(periodic_spectrum(plane)) ** 2 * (radius > 3 / min(plane.shape))
    bands = np.rint(8 * np.log2(np.maximum(radius * 1024, 1))).astype(int)
    eighths = np.bincount(bands.ravel(), power.ravel())
    return float(np.convolve(eighths, np.ones(6)).max() / (eighths.sum() + 1e-20))


@dataclass(frozen=True)
class Traits:
    grain: float  # 0 to 1: how well nearby slopes agree on one axis
    crossing: float  # 0 to 1: how much of the rest runs at right angles, as joints do
    shapeliness: float  # 0 for noise; edges, cells and spots raise it
    regularity: float = 0.0  # 0 to 1: the share of the power within three quarters of an octave
    side: int = 0

    @classmethod
    def measure(cls, planes: Planes) -> "Traits":
        factor = max(1, min(planes.shape[1:]) // (2 * _MEASURED_SIDE))
        view = middle(block_mean(planes, factor), _MEASURED_SIDE)
        lead = ColorAxes.learn(view).lead(view)
        scales = [cls._at_scale(block_mean(lead, k)) for k in (1, 2, 4) if min(lead.shape) >= 16 * k]
        grain, crossing = max(one.grain for one in scales[1:] or scales), max(one.crossing for one in scales)
        shapeliness = max(one.shapeliness for one in scales)
        return cls(grain, crossing, shapeliness, _regularity(lead), min(planes.shape[1:]))

    @classmethod
    def _at_scale(cls, plane: Plane) -> "Traits":
        slope = gradient(plane)
        tensor, total = slope**2, np.abs(slope**2).sum() + 1e-6
        crossing = abs((tensor**2 / (np.abs(tensor) + 1e-9)).sum()) - abs(tensor.sum())
        inner = slope[2:-2, 2:-2]
        shapeliness = np.mean([_from_bell(values) for values in (plane, inner.real, inner.imag)])
        grain = np.abs(blur(tensor, POOLING)).sum() / total
        return cls(float(grain), float(crossing / total), float(shapeliness))

    @property
    def has_grain(self) -> bool:
        return self.grain > CLEAR_GRAIN and self.crossing < 0.1
