"""The exemplar's full Gaussian model (Galerne, Leclaire and Moisan 2014, section 3.1), sampled by FFT."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Planes, Shape
from ..flow.fields import unit
from ..parallel import parallel_map
from ..transforms.color import ColorAxes, transform
from ..transforms.fourier import padded_spectrum, periodic_component, plane_of
from ..transforms.random_phase import fitted_spot, random_phase_noise, random_phases


@dataclass(frozen=True)
class GaussianModel:
    colors: ColorAxes
    components: Planes  # periodic, or the exemplar's edges would put a cross in the spectrum

    @classmethod
    def learn(cls, exemplar: Planes) -> "GaussianModel":
        colors = ColorAxes.learn(exemplar)
        return cls(colors, np.array([periodic_component(plane) for plane in colors.to_components(exemplar)]))

    def sample(self, shape: Shape, rng: np.random.Generator) -> Planes:
        return self.colors.to_channels(random_phase_noise(self.components, shape, rng))


def coupled_samples(models: Sequence[GaussianModel], shape: Shape, rng: np.random.Generator) -> list[Planes]:
    """A sample of each model, as close to the first's as can be (equation 2).

    Their weighted mean is a sample from the optimal-transport path between the models (section 2.3).
    """
    spots = [fitted_spot(transform(model.colors.axes.T, model.components), shape, rng) for model in models]
    phases = random_phases(shape, rng) * np.float32((shape[0] * shape[1]) ** -0.5)
    reference = padded_spectrum(spots[0], shape)

    def sample(index: int) -> Planes:
        spectra = padded_spectrum(spots[index], shape) if index else reference
        turned = unit((spectra.conj() * reference).sum(0)) * phases
        noise = np.array([plane_of(spectrum * turned, shape) for spectrum in spectra])
        return noise + models[index].colors.mean[:, None, None]

    return parallel_map(sample, range(len(models)))
