"""Heeger and Bergen's model of a plane: its histogram, and those of its steerable bands."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Field, Plane
from .fourier import periodic_component
from .histogram import Marginal
from .pyramid import band_count
from .steerable import SteerablePyramid


@dataclass(frozen=True)
class Multiscale:
    values: Marginal
    bands: tuple[tuple[Marginal, ...], ...]

    @classmethod
    def learn(cls, plane: Plane) -> "Multiscale":
        pyramid = SteerablePyramid.plan(plane.shape, max(1, band_count(plane.shape, 8)))
        layers = pyramid.analyze(periodic_component(plane))
        return cls(Marginal.of(plane), tuple(tuple(map(Marginal.of, layer)) for layer in layers))

    def plan(self, plane: Plane) -> SteerablePyramid:
        return SteerablePyramid.plan(plane.shape, len(self.bands) - 2)

    def project(self, plane: Plane, pyramid: SteerablePyramid | None = None) -> Plane:
        def matched(layer: int, number: int, band: Plane) -> Plane:
            return self.bands[layer][number].impose(band, in_place=True)

        changed = (pyramid or self.plan(plane)).changed(plane, matched)
        return self.values.impose(changed, 1 << 14, in_place=True)

    def sample(self, noise: Plane, passes: int = 4) -> Plane:
        plane, pyramid = self.values.impose(noise), self.plan(noise)
        for _ in range(passes):
            plane = self.project(plane, pyramid)
        return plane


@dataclass(frozen=True)
class CircularMultiscale:
    """The same for angles, by way of their cosines and sines, which have no jump."""

    cosine: Multiscale
    sine: Multiscale

    @classmethod
    def learn(cls, turns: Field) -> "CircularMultiscale":
        return cls(Multiscale.learn(turns.real.copy()), Multiscale.learn(turns.imag.copy()))

    def project(self, turns: Field) -> Field:
        cosines, sines = self.cosine.project(turns.real.copy()), self.sine.project(turns.imag.copy())
        matched = cosines + np.complex64(1j) * sines
        return matched / (np.abs(matched) + np.float32(1e-12))
