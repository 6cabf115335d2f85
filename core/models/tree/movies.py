"""Tree merging for clips (section 6), by the paper's second strategy: time is split only near the root."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Shape
from ...parallel import parallel_map
from ...transforms import wavelet
from ...transforms.color import luminance
from ...transforms.fourier import periodic_component, plane_of, spectrum_of
from ...transforms.pyramid import band_count
from ...transforms.resizing import resize_linear
from ...transforms.steerable import SteerablePyramid
from .bending import bent_sources, border_shifts
from .merge import Forest, merge
from .textures import thresholds_for


@dataclass(frozen=True)
class SpaceTimePyramid:
    """Figure 6: a Daubechies step in time, then a steerable one in space. Layers are (bands, time, h, w)."""

    space: SteerablePyramid
    first_timed: int  # the levels before it are split in space only

    def analyze(self, frames: Array) -> list[Array]:
        """The high-pass rest, the levels from fine to coarse, and the low-pass rest."""
        shapes, spectra = self.space.radial.shapes, np.array([spectrum_of(frame) for frame in frames])
        layers = [_planes(spectra[None] * self.space.highest, shapes[0])]
        spectra = spectra * np.sqrt(1 - self.space.highest**2)
        for level, masks in enumerate(self.space.angular):
            changes: list[Array] = []
            if level >= self.first_timed:
                spectra, *changes = wavelet.split(spectra)
            band, spectra = self.space.radial.split(spectra, level)
            layers.append(
                np.array(
                    [
                        _planes(one, shapes[level])
                        for one in (*(band * mask * np.complex64(1j) for mask in masks), *changes)
                    ]
                )
            )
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
        return _planes(
            spectra * np.sqrt(1 - self.space.highest**2) + _spectra(layers[0][0]) * self.space.highest,
            self.space.radial.shapes[0],
        )


def _planes(spectra: Array, shape: Shape) -> Array:
    return np.array([plane_of(one, shape) for one in spectra.reshape(-1, *spectra.shape[-2:])]).reshape(
        *spectra.shape[:-2], *shape
    )


def _spectra(planes: Array) -> Array:
    return np.array([spectrum_of(plane) for plane in planes])


def temporal_threshold(coefficients: Array, percentage: float) -> float:
    """Section 6.3: twice the bound that holds this percentage of the temporal coefficients."""
    return 2 * float(np.percentile(np.abs(coefficients), percentage))


class MovieTrees:
    """Makes new stretches of movie, each of which tiles in space."""

    def __init__(self, clips: Sequence[Array], canvas: Shape, variation: float, percentage: float) -> None:
        shortest = min(clip.shape[1] for clip in clips)
        self._levels = max(
            1, min(5, band_count(canvas, 4), *(band_count(clip.shape[2:], 3) for clip in clips))
        )
        self._timed = min(self._levels - 1, 3, band_count((shortest,), 3))
        self.shape = (
            min(32, shortest) >> self._timed << self._timed,
            *(max(1, round(side / 2**self._levels)) << self._levels for side in canvas),
        )
        self._layers = [self._analyzed(clip) for clip in clips]
        self._searched = max(2, self._levels - 1)
        self._thresholds = thresholds_for(variation, self._searched)
        self._forest = Forest.of([self._values(layers, percentage) for layers in self._layers])

    def _pyramid(self, shape: Shape) -> SpaceTimePyramid:
        return SpaceTimePyramid(SteerablePyramid.plan(shape, self._levels), self._levels - self._timed)

    def _analyzed(self, clip: Array) -> list[Array]:
        """Layers of (channels, bands, time, height, width)."""
        height, width = (side >> self._levels << self._levels for side in clip.shape[2:])
        pyramid, kept = (
            self._pyramid((height, width)),
            clip[:, : min(64, clip.shape[1]) >> self._timed << self._timed, :height, :width],
        )
        analyzed = parallel_map(
            lambda frames: pyramid.analyze(np.array([periodic_component(frame) for frame in frames])), kept
        )
        return [np.array(layer) for layer in zip(*analyzed, strict=True)]

    def _values(self, layers: list[Array], percentage: float) -> list[Array]:
        values = []
        for layer, threshold in zip(layers[:0:-1], self._thresholds, strict=False):
            bands = np.moveaxis(luminance(layer), 0, -1).copy()
            spatial, temporal = bands[..., :4], bands[..., 4:]
            spatial /= np.float32(spatial.std() * np.sqrt(spatial.shape[-1]) + 1e-9)
            if (
                temporal.size
            ):  # scaled so that a difference of the temporal threshold just fills the level's own
                temporal *= np.float32(np.sqrt(threshold) / (temporal_threshold(temporal, percentage) + 1e-9))
            values.append(bands)
        return values

    def sample(self, weights: Sequence[float], rng: np.random.Generator) -> Array:
        """A clip of `shape`."""
        pyramid = self._pyramid(self.shape[1:])
        shapes = [
            (self.shape[0] >> min(self._timed, max(0, level + 1 - pyramid.first_timed)), *grid)
            for level, grid in enumerate(pyramid.space.radial.shapes)
        ][::-1]
        searched = shapes[: self._searched]
        priors = [np.outer(weights, np.ones(np.prod(shape))) for shape in searched]
        copies = merge(self._forest, searched, priors, self._thresholds, rng, unlocked=int(len(weights) > 1))
        shifts = [border_shifts(self.shape[1:], 2**self._levels, rng) for _ in range(3)]
        indices: list[Array] = []
        for level, shape in enumerate(shapes):
            known = min(level, len(copies) - 1)
            moves = [
                resize_linear(plane, shape[1:]) * (length // roots)
                for plane, length, roots in zip(shifts, shape, shapes[0], strict=True)
            ]
            grids = [layers[-1 - level].shape[2:] for layers in self._layers]
            indices.insert(
                0,
                bent_sources(
                    copies[known].reshape(shapes[known]), self._forest.starts[known], grids, shape, moves
                )[1],
            )

        def rebuild(channel: int) -> Array:
            stacks = (
                [layers[at][channel].reshape(layers[at].shape[1], -1) for layers in self._layers]
                for at in range(len(indices) + 1)
            )
            return pyramid.reconstruct(
                [
                    (np.hstack(stack) if len(stack) > 1 else stack[0]).take(index, 1)
                    for stack, index in zip(stacks, (indices[0], *indices), strict=True)
                ]
            )

        return np.array(parallel_map(rebuild, range(len(self._layers[0][0]))))
