"""New orientation fields like an exemplar's (Peyré 2009, table 6)."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Field, Planes, Shape
from ..transforms.fourier import blur, periodic_component
from ..transforms.histogram import Marginal
from ..transforms.pyramid import Pyramid, band_count, halved_shape
from ..transforms.random_phase import random_phase_noise
from ..transforms.resizing import resize_averaged
from .direction import Flow
from .fields import as_field, divergence_free, unit

_HALVINGS = 2  # a pooled orientation has no detail finer than four pixels
_ITERATIONS = 5
_LAYERINGS = (1, 3)  # the iterations that follow restore the spread of angles


@dataclass(frozen=True)
class OrientationModel:
    """Heeger and Bergen's model of the doubled orientation, turned so that its mean points right."""

    mean_turn: complex
    periodic: Planes  # its spectrum colours the first noise, so that bends line up as in the exemplar
    values: tuple[Marginal, ...]  # of the two coordinates
    bands: tuple[tuple[Marginal, ...], ...]

    @classmethod
    def learn(cls, orientation: Field, image_shape: Shape) -> "OrientationModel":
        field = unit(resize_averaged(orientation, halved_shape(image_shape, _HALVINGS)))
        mean_turn = complex(np.exp(1j * np.angle(field.mean())))
        field = field * np.complex64(mean_turn.conjugate())
        pyramid = Pyramid.plan(field.shape, band_count(field.shape, 4))
        parts = (field.real, field.imag)
        periodic = np.array([periodic_component(part) for part in parts])
        bands = (tuple(map(Marginal.of, pyramid.analyze(part))) for part in periodic)
        return cls(mean_turn, periodic, tuple(map(Marginal.of, parts)), tuple(bands))

    def sample(self, image_shape: Shape, rng: np.random.Generator) -> Field:
        shape, turn = halved_shape(image_shape, _HALVINGS), np.complex64(self.mean_turn)
        pyramid = Pyramid.plan(shape, len(self.bands[0]) - 1)
        field = as_field(*random_phase_noise(self.periodic, shape, rng))
        for iteration in range(_ITERATIONS):
            if iteration in _LAYERINGS:
                field = _layered(field * turn) * turn.conj()
            parts = []
            models = zip((field.real, field.imag), self.values, self.bands, strict=True)
            for part, values, marginals in models:
                bands = [m.impose(band) for m, band in zip(marginals, pyramid.analyze(part), strict=True)]
                parts.append(values.impose(pyramid.reconstruct(bands)))
            field = unit(as_field(*parts))
        return unit(blur(field, 1.5)) * turn


def _layered(orientation: Field) -> Field:
    """Close the fans where lines spring from a point: veins and stripes run side by side."""
    directions = Flow.of(orientation).directions(orientation.shape)
    return unit(divergence_free(directions)) ** 2
