"""Colour, and a material's other maps, for models that make only a grey picture."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Plane, Planes
from ..flow.fields import unit
from ..parallel import parallel_map
from ..transforms.fourier import padded_spectrum, periodic_component, plane_of, spectrum_of
from ..transforms.palette import Palette
from ..transforms.random_phase import fitted_spot


@dataclass(frozen=True)
class Coloring:
    palette: Palette
    codes: Planes

    @classmethod
    def learn(cls, exemplar: Planes) -> "Coloring":
        palette = Palette.learn(exemplar)
        return cls(palette, palette.encode(exemplar))

    @property
    def lead(self) -> Plane:
        return self.codes[0]

    def around(self, lead: Plane, rng: np.random.Generator) -> Planes:
        """Each tint has its own spectrum, and stands to the new lead as it stood to the exemplar's."""
        if len(self.codes) == 1:
            return self.palette.decode([lead])
        spot = fitted_spot(np.array(parallel_map(periodic_component, self.codes)), lead.shape, rng)
        phases = unit(spectrum_of(lead)) * unit(padded_spectrum(spot[0], lead.shape)).conj()
        tints = parallel_map(
            lambda tint: plane_of(padded_spectrum(tint, lead.shape) * phases, lead.shape), spot[1:]
        )
        return self.palette.decode([lead, *tints])
