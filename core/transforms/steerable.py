"""The steerable pyramid with four orientations (Simoncelli and Freeman 1995), in the Fourier domain."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

import numpy as np

from ..arrays import Array, Plane, Shape
from ..parallel import LARGE_PLANE, parallel_map
from .fourier import frequencies, plane_of, radial_frequency, spectrum_of
from .pyramid import Pyramid
from .resizing import resize_spectrum

ORIENTATIONS = 4
_WORTH_THREADS = 1 << 18  # pixels


def _each_orientation(function: Callable[[int], Array], shape: Shape) -> Iterable[Array]:
    """Large bands come one at a time, to save memory."""
    is_threaded = _WORTH_THREADS <= math.prod(shape) < LARGE_PLANE
    return (parallel_map if is_threaded else map)(function, range(ORIENTATIONS))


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
        along = np.array([right * math.cos(turn) + down * math.sin(turn) for turn in turns])
        cosines = along / (radius + np.float32(1e-20))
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
        return np.array(list(_each_orientation(lambda at: plane_of(spectrum * masks[at], shape), shape)))

    def changed(self, plane: Plane, change: Callable[[int, int, Plane], Plane]) -> Plane:
        """With `change(layer, number, band)` in place of each band. Only a few bands exist at a time."""

        def through(spectrum: Array, shape: Shape, layer: int, number: int = 0) -> Array:
            return spectrum_of(change(layer, number, plane_of(spectrum, shape)))

        def from_level(spectrum: Array, level: int) -> Array:
            shape = self.radial.shapes[level]
            if level == len(self.angular):
                return through(spectrum, shape, level + 1)
            band, rest = self.radial.split(spectrum, level)
            band *= np.complex64(1j)

            def oriented(number: int) -> Array:
                mask = self.angular[level][number]
                return through(band * mask, shape, level + 1, number) * mask

            total = reduce(np.add, _each_orientation(oriented, shape))
            return self.radial.join(total * np.complex64(-1j), from_level(rest, level + 1), level)

        spectrum, lower = spectrum_of(plane), np.sqrt(1 - self.highest**2)
        highest = through(spectrum * self.highest, plane.shape, 0) * self.highest
        spectrum *= lower
        return plane_of(from_level(spectrum, 0) * lower + highest, plane.shape)

    def reconstruct(self, layers: Sequence[Iterable[Plane]]) -> Plane:
        highest, *levels, (lowest,) = layers
        spectrum = spectrum_of(lowest)
        for level, (bands, masks) in reversed(list(enumerate(zip(levels, self.angular, strict=True)))):
            parts = (spectrum_of(plane) * mask for plane, mask in zip(bands, masks, strict=True))
            spectrum = self.radial.join(reduce(np.add, parts) * np.complex64(-1j), spectrum, level)
        spectrum *= np.sqrt(1 - self.highest**2)
        for plane in highest:
            spectrum += spectrum_of(plane) * self.highest
        return plane_of(spectrum, self.radial.shapes[0])
