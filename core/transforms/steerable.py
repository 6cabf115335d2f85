"""The steerable pyramid with four orientations (Simoncelli and Freeman 1995), in the Fourier domain."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Array, Plane, Shape
from ..parallel import parallel_map
from .fourier import frequencies, plane_of, radial_frequency, spectrum_of
from .pyramid import Pyramid
from .resizing import resize_spectrum

ORIENTATIONS = 4
_WORTH_THREADS = 1 << 18  # pixels


@dataclass(frozen=True)
class SteerablePyramid:
    """A tight frame: the isotropic pyramid, with a high-pass rest split off and each band split by angle."""

    radial: Pyramid
    highest: Array
    angular: tuple[Array, ...]  # per level: (orientations, ...), to be multiplied by i

    @classmethod
    def plan(cls, shape: Shape, levels: int) -> "SteerablePyramid":
        radial, radius = Pyramid.plan(shape, levels), radial_frequency(shape)
        highest = np.sin(np.float32(np.pi / 2) * np.log2(np.clip(4 * radius, 1, 2)))
        down, right = frequencies(shape)
        turns = (np.pi * np.arange(ORIENTATIONS) / ORIENTATIONS).tolist()
        cosines = np.array(
            [
                (right * math.cos(turn) + down * math.sin(turn)) / (radius + np.float32(1e-20))
                for turn in turns
            ]
        )
        angular = [cosines * cosines * cosines * np.float32(math.sqrt(0.8))]
        for finer, coarser in pairwise(radial.shapes[:-1]):
            angular.append(resize_spectrum(angular[-1], finer, coarser))
        return cls(radial, highest, tuple(angular))

    def analyze(self, plane: Plane) -> list[Array]:
        """The high-pass rest, each level's bands from fine to coarse, and the low-pass rest, as stacks."""
        spectrum = spectrum_of(plane)
        layers = [plane_of(spectrum * self.highest, plane.shape)[None]]
        spectrum = spectrum * np.sqrt(1 - self.highest**2)
        for level, masks in enumerate(self.angular):
            band, spectrum = self.radial.split(spectrum, level)
            layers.append(self._bands(band * np.complex64(1j), masks, self.radial.shapes[level]))
        return [*layers, plane_of(spectrum, self.radial.shapes[-1])[None]]

    @staticmethod
    def _bands(spectrum: Array, masks: Array, shape: Shape) -> Array:
        bands = np.empty((len(masks), *shape), np.float32)

        def fill(number: int) -> None:
            bands[number] = plane_of(spectrum * masks[number], shape)

        fill_all = parallel_map if math.prod(shape) >= _WORTH_THREADS else map
        list(fill_all(fill, range(len(masks))))
        return bands

    def reconstruct(self, layers: Sequence[Iterable[Plane]]) -> Plane:
        (highest,), *levels, (lowest,) = layers
        spectrum = spectrum_of(lowest)
        for level, (bands, masks) in reversed(list(enumerate(zip(levels, self.angular, strict=True)))):
            band = np.zeros(masks.shape[1:], np.complex64)
            for plane, mask in zip(bands, masks, strict=True):
                band += spectrum_of(plane) * mask
            spectrum = self.radial.join(band * np.complex64(-1j), spectrum, level)
        return plane_of(
            spectrum * np.sqrt(1 - self.highest**2) + spectrum_of(highest) * self.highest, highest.shape
        )
