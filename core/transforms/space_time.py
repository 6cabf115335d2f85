"""A pyramid for clips (Bar-Joseph et al. 2001, section 6.1)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Shape
from . import wavelet
from .fourier import plane_of, spectrum_of
from .steerable import SteerablePyramid


def _planes(spectra: Array, shape: Shape) -> Array:
    planes = [plane_of(spectrum, shape) for spectrum in spectra.reshape(-1, *spectra.shape[-2:])]
    return np.array(planes).reshape(*spectra.shape[:-2], *shape)


def _spectra(planes: Array) -> Array:
    return np.array([spectrum_of(plane) for plane in planes])


@dataclass(frozen=True)
class SpaceTimePyramid:
    """Figure 6: a Daubechies step in time, then a steerable one in space. Layers are (bands, time, h, w)."""

    space: SteerablePyramid
    first_timed: int  # the levels before it are split in space only

    def analyze(self, frames: Array) -> list[Array]:
        """The high-pass rest, the levels from fine to coarse, and the low-pass rest."""
        shapes, spectra = self.space.radial.shapes, _spectra(frames)
        layers = [_planes(spectra[None] * self.space.highest, shapes[0])]
        spectra = spectra * np.sqrt(1 - self.space.highest**2)
        for level, masks in enumerate(self.space.angular):
            changes: list[Array] = []
            if level >= self.first_timed:
                spectra, *changes = wavelet.split(spectra)
            band, spectra = self.space.radial.split(spectra, level)
            oriented = [band * mask * np.complex64(1j) for mask in masks]
            layers.append(np.array([_planes(one, shapes[level]) for one in (*oriented, *changes)]))
        return [*layers, _planes(spectra[None], shapes[-1])]

    def reconstruct(self, layers: Sequence[Array]) -> Array:
        spectra = _spectra(layers[-1][0])
        for level, masks in reversed(list(enumerate(self.space.angular))):
            band = np.zeros((len(spectra), *masks.shape[1:]), np.complex64)
            for planes, mask in zip(layers[level + 1], masks, strict=False):
                band += _spectra(planes) * mask
            spectra = self.space.radial.join(band * np.complex64(-1j), spectra, level)
            if level >= self.first_timed:
                spectra = wavelet.join(spectra, _spectra(layers[level + 1][-1]))
        spectra = spectra * np.sqrt(1 - self.space.highest**2) + _spectra(layers[0][0]) * self.space.highest
        return _planes(spectra, self.space.radial.shapes[0])
