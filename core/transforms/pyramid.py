"""An isotropic Laplacian pyramid, built in the Fourier domain.

It is a tight frame without aliasing on a torus of any size, odd ones included.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Plane, Shape
from .fourier import plane_of, radial_frequency, spectrum_of
from .resizing import resize_spectrum


def halved_shape(shape: Shape, times: int = 1) -> Shape:
    return tuple(-(-side // 2**times) for side in shape)


def band_count(shape: Shape, smallest_side: int) -> int:
    """How often a shape can be halved before a side falls below `smallest_side`."""
    return max(0, int(np.log2(min(shape) / smallest_side)))


@dataclass(frozen=True)
class Pyramid:
    shapes: tuple[Shape, ...]  # of each band, finest first, then of the low-pass rest
    high: tuple[Array, ...]
    low: tuple[Array, ...]  # on the next coarser grid

    @classmethod
    def plan(cls, shape: Shape, bands: int) -> "Pyramid":
        shapes = tuple(halved_shape(shape, level) for level in range(bands + 1))
        radius = radial_frequency(shape)
        high, low = [], []
        for level in range(bands):
            # The low-pass falls from 1 to 0 over the octave below the next grid's Nyquist limit.
            octave = np.log2(np.clip(radius * 2 ** (level + 3), 1, 2))
            high.append(np.sin(np.float32(np.pi / 2) * octave))
            low.append(resize_spectrum(np.sqrt(1 - high[-1] ** 2), shapes[level], shapes[level + 1]))
            radius = resize_spectrum(radius - 1, shapes[level], shapes[level + 1]) + 1
        return cls(shapes, tuple(high), tuple(low))

    def split(self, spectrum: Array, level: int) -> tuple[Array, Array]:
        """A level's spectrum as its band and the next level's spectrum."""
        rest = resize_spectrum(spectrum, self.shapes[level], self.shapes[level + 1])
        return spectrum * self.high[level], rest * self.low[level]

    def join(self, band: Array, rest: Array, level: int) -> Array:
        spectrum = resize_spectrum(rest * self.low[level], self.shapes[level + 1], self.shapes[level])
        spectrum += band * self.high[level]
        return spectrum

    def analyze(self, plane: Plane) -> list[Plane]:
        """The bands, finest first, then the low-pass rest."""
        spectrum, bands = spectrum_of(plane), []
        for level, shape in enumerate(self.shapes[:-1]):
            band, spectrum = self.split(spectrum, level)
            bands.append(plane_of(band, shape))
        return [*bands, plane_of(spectrum, self.shapes[-1])]

    def reconstruct(self, bands: Sequence[Plane]) -> Plane:
        spectrum = spectrum_of(bands[-1])
        for level in reversed(range(len(self.high))):
            spectrum = self.join(spectrum_of(bands[level]), spectrum, level)
        return plane_of(spectrum, self.shapes[0])
