"""Tree merging for clips (section 6), by the paper's second strategy: time is split only near the root."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Array, Shape
from ...parallel import parallel_map
from ...transforms.color import luminance
from ...transforms.fourier import periodic_component
from ...transforms.pyramid import band_count
from ...transforms.resizing import resize_linear
from ...transforms.space_time import SpaceTimePyramid
from ...transforms.steerable import ORIENTATIONS, SteerablePyramid
from .bending import bent_sources, border_shifts
from .levels import in_whole_roots, pooled_bands, rounded_down, thresholds_for
from .merge import Forest, merge

_MOST_LEVELS, _MOST_TIMED_LEVELS = 5, 3
_LONGEST_CLIP, _LONGEST_STRETCH = 64, 32  # frames that are read, and that are made at once


def temporal_threshold(coefficients: Array, percentage: float) -> float:
    """Section 6.3: twice the bound that holds this percentage of the temporal coefficients."""
    return 2 * float(np.percentile(np.abs(coefficients), percentage))


class MovieTrees:
    """Makes new stretches of movie, each of which tiles in space."""

    def __init__(self, clips: Sequence[Array], canvas: Shape, variation: float, percentage: float) -> None:
        shortest = min(clip.shape[1] for clip in clips)
        room = min(band_count(canvas, 4), *(band_count(clip.shape[2:], 3) for clip in clips))
        self._levels = max(1, min(_MOST_LEVELS, room))
        self._timed = min(self._levels - 1, _MOST_TIMED_LEVELS, band_count((shortest,), 3))
        duration = rounded_down(min(_LONGEST_STRETCH, shortest), self._timed)
        self.shape = duration, *in_whole_roots(canvas, self._levels)
        self._trees = [self._analyzed(clip) for clip in clips]
        self._searched = max(2, self._levels - 1)
        self._thresholds = thresholds_for(variation, self._searched)
        self._forest = Forest.of([self._values(layers, percentage) for layers in self._trees])

    def _pyramid(self, shape: Shape) -> SpaceTimePyramid:
        return SpaceTimePyramid(SteerablePyramid.plan(shape, self._levels), self._levels - self._timed)

    def _analyzed(self, clip: Array) -> list[Array]:
        """Layers of (channels, bands, time, height, width)."""
        duration = rounded_down(min(_LONGEST_CLIP, clip.shape[1]), self._timed)
        height, width = (rounded_down(side, self._levels) for side in clip.shape[2:])
        pyramid = self._pyramid((height, width))

        def analyze(frames: Array) -> list[Array]:
            return pyramid.analyze(np.array([periodic_component(frame) for frame in frames]))

        channels = parallel_map(analyze, clip[:, :duration, :height, :width])
        return [np.array(layer) for layer in zip(*channels, strict=True)]

    def _values(self, layers: list[Array], percentage: float) -> list[Array]:
        """What nodes are compared by, from the roots down."""
        values = []
        for layer, threshold in zip(layers[:0:-1], self._thresholds, strict=False):
            bands = np.moveaxis(luminance(layer), 0, -1).copy()
            spatial, temporal = bands[..., :ORIENTATIONS], bands[..., ORIENTATIONS:]
            spatial /= np.float32(spatial.std() * np.sqrt(spatial.shape[-1]) + 1e-9)
            if temporal.size:
                # A difference of the temporal threshold then just fills the level's own.
                temporal *= np.float32(np.sqrt(threshold) / (temporal_threshold(temporal, percentage) + 1e-9))
            values.append(bands)
        return values

    def _shapes(self, pyramid: SpaceTimePyramid) -> list[Shape]:
        """Of the new tree's levels, from the roots down."""
        shapes = []
        for level, grid in enumerate(pyramid.space.radial.shapes):
            halvings = min(self._timed, max(0, level + 1 - pyramid.first_timed))
            shapes.append((self.shape[0] >> halvings, *grid))
        return shapes[::-1]

    def _sources(self, copies: list[Array], shapes: list[Shape], rng: np.random.Generator) -> list[Array]:
        """For each layer from fine to coarse, where its coefficients lie among those of all clips."""
        shifts = [border_shifts(self.shape[1:], 2**self._levels, rng) for _ in self.shape]
        indices = []
        for level, shape in enumerate(shapes):
            searched = min(level, len(copies) - 1)
            axes = zip(shifts, shape, shapes[0], strict=True)
            moves = [resize_linear(plane, shape[1:]) * (length // roots) for plane, length, roots in axes]
            grids = [layers[-1 - level].shape[2:] for layers in self._trees]
            choices = copies[searched].reshape(shapes[searched])
            indices.append(bent_sources(choices, self._forest.starts[searched], grids, shape, moves)[1])
        return [indices[-1], *reversed(indices)]  # the high-pass rest goes with the finest level

    def sample(self, weights: Sequence[float], rng: np.random.Generator) -> Array:
        """A clip of `shape`."""
        pyramid = self._pyramid(self.shape[1:])
        shapes = self._shapes(pyramid)
        searched = shapes[: self._searched]
        priors = [np.outer(weights, np.ones(np.prod(shape))) for shape in searched]
        copies = merge(self._forest, searched, priors, self._thresholds, rng, unlocked=int(len(weights) > 1))
        sources = self._sources(copies, shapes, rng)

        def rebuild(channel: int) -> Array:
            bands = (pooled_bands(self._trees, at, channel) for at in range(len(sources)))
            layers = [band.take(index, 1) for band, index in zip(bands, sources, strict=True)]
            return pyramid.reconstruct(layers)

        return np.array(parallel_map(rebuild, range(len(self._trees[0][0]))))
