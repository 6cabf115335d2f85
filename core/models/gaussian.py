"""The exemplar's full Gaussian model (Galerne, Leclaire and Moisan 2014, section 3.1), sampled by FFT."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Planes, Shape
from ..monitor import Monitor
from ..transforms.color import ColorAxes
from ..transforms.fourier import periodic_component
from ..transforms.random_phase import random_phase_noise

_PREVIEW_SIDE = 256


@dataclass(frozen=True)
class GaussianModel:
    colors: ColorAxes
    components: Planes  # periodic, or the exemplar's edges would put a cross in the spectrum

    @classmethod
    def learn(cls, exemplar: Planes) -> "GaussianModel":
        colors = ColorAxes.learn(exemplar)
        return cls(colors, np.array([periodic_component(plane) for plane in colors.to_components(exemplar)]))

    def sample(self, shape: Shape, rng: np.random.Generator, monitor: Monitor) -> Planes:
        if min(shape) > 2 * _PREVIEW_SIDE:
            monitor.preview(lambda: self._draw((_PREVIEW_SIDE, _PREVIEW_SIDE), np.random.default_rng(0)))
        return self._draw(shape, rng)

    def _draw(self, shape: Shape, rng: np.random.Generator) -> Planes:
        return self.colors.to_channels(random_phase_noise(self.components, shape, rng))
