"""The frames of a flowing still (after Neyret, Advected Textures, 2003).

Each key frame shows the still, shifted at random and undistorted. Between two keys, the first is carried
forward along the flow and the second is carried back, and each place passes once from one to the other.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from ...arrays import Array, Field, Plane, Planes, Shape
from ...flow.fields import as_field, root_mean_square, unit
from ...flow.motion import accumulated, on_grid, strain_rate, turning
from ...parallel import for_strips
from ...transforms.color import luminance
from ...transforms.fourier import blur
from ...transforms.histogram import smoothstep
from ...transforms.relief import turned_normals
from ...transforms.resizing import resize_averaged, resize_linear
from ...transforms.warp import Sampler, warp
from .handover import handover_times
from .sharpness import Sharpness

_MOST_STRAIN = 0.45  # from one key to the next, where the fluid shears much; most shapes see half of it
_SHEARED = 0.8  # the quantile of the strain that counts
_FRAMES_BETWEEN_KEYS = (8, 64)
_SHORTEST_DOUBLE_LOOP = 32  # frames; with one key a shape's twin follows it, but with two a short loop boils
_LEAST_STRAIN = 0.05  # over a whole sequence that does not loop, below which nothing is renewed
# The share of the time between keys that one place takes: on soft pictures, and on ones with shapes.
_FADES, _LONGEST_FADE = (0.35, 0.2), 14
_EDGINESS = (3, 5)  # of those two: the slope of the steep edges over the usual slope
_JITTER = 0.8  # pixels; no frame may be sharper for lying on whole ones
_TIMED_SIDE = 512


@dataclass(frozen=True)
class AdvectedTexture:
    still: Planes  # it tiles
    normals: slice | None  # its channels that hold a normal map

    @property
    def _canvas(self) -> Shape:
        return self.still.shape[1:]

    @cached_property
    def _sampler(self) -> Sampler:
        return Sampler(self.still, (True, True))

    @cached_property
    def _mean(self) -> Array:
        return self.still.mean((1, 2))[:, None]

    @cached_property
    def _sharpness(self) -> Sharpness:
        return Sharpness.of(self.still, self.normals)

    @cached_property
    def _guide(self) -> list[Plane]:
        """Its first channels, small, for timing the handovers."""
        zoom = min(1, _TIMED_SIDE / math.sqrt(math.prod(self._canvas)))
        shape = tuple(max(1, round(zoom * side)) for side in self._canvas)
        return [resize_averaged(plane, shape) for plane in self.still[:3]]

    @cached_property
    def _fade(self) -> float:
        grey = blur(luminance(np.array(self._guide)), 0.8)
        usual, steep = np.quantile(np.hypot(*(grey - np.roll(grey, 1, axis) for axis in (0, 1))), (0.5, 0.95))
        return float(np.interp(steep / (usual + 1e-9), _EDGINESS, _FADES))

    def _random_key(self, grid: Shape, rng: np.random.Generator) -> Field:
        """A key is the still's moves, on the fluid's grid."""
        height, width = self._canvas
        jitter = blur(as_field(*rng.standard_normal((2, *grid), np.float32)), 4)
        jitter *= np.float32(_JITTER / (root_mean_square(jitter) + 1e-9))
        return jitter + np.complex64(width * rng.random() + 1j * height * rng.random())

    def _carried(self, key: Field, moves: Field) -> Field:
        return as_field(*warp([key.real, key.imag], on_grid(moves, moves.shape, self._canvas))) + moves

    def _small(self, moves: Field) -> Planes:
        return np.array(warp(self._guide, on_grid(moves, self._guide[0].shape, self._canvas)))

    def _sampled(self, pixels: Array, moves: Field, turn: Field | None) -> Array:
        """(channels, pixels). The pixels are given by their flat numbers."""
        (rows, columns), move = np.divmod(pixels, self._canvas[1]), moves.take(pixels)
        values = self._sampler.at(rows.astype(np.float32) + move.imag, columns.astype(np.float32) - move.real)
        if turn is not None:
            values[self.normals] = turned_normals(values[self.normals], unit(turn.take(pixels)))
        return values

    def _frame(self, layers: Sequence[Field], shares: Plane) -> Planes:
        """`layers` are the still's moves for each key, and `shares` the second's weight. Both are coarse."""
        canvas = self._canvas
        moves = [resize_linear(layer, canvas) for layer in layers]
        turns = [resize_linear(turning(layer, canvas), canvas) if self.normals else None for layer in layers]
        shares = resize_linear(shares, canvas)
        frame = np.zeros((len(self.still), shares.size), np.float32)

        def fill(strip: slice) -> None:
            share = smoothstep(shares[strip].ravel())
            # This restores half of the contrast that a blend loses, since its borders add some.
            contrast = (share**2 + (1 - share) ** 2) ** np.float32(-0.25)
            for weight, move, turn in zip((1 - share, share), moves, turns, strict=True):
                shown = np.flatnonzero(weight)
                pixels = shown + strip.start * canvas[1]
                values = (weight * contrast)[shown] * (self._sampled(pixels, move, turn) - self._mean)
                for plane, row in zip(frame, values, strict=True):
                    plane[pixels] += row

        for_strips(fill, *canvas)
        frame += self._mean - frame.mean(1, keepdims=True)  # no frame is brighter than another
        return self._sharpness.restored(frame.reshape(self.still.shape))

    def _span(
        self, key: Field, following: Field, steps: list[Field], rng: np.random.Generator
    ) -> Iterator[Planes]:
        """From a key up to the frame before the following one."""
        canvas, fade = self._canvas, min(self._fade * len(steps), _LONGEST_FADE)
        forward = accumulated(steps, canvas)
        backward = accumulated([-step for step in steps[::-1]], canvas)[::-1]
        times = handover_times(self._small(self._carried(key, forward[-1])), self._small(following), rng)
        starts = times * np.float32(len(steps) - fade)
        for frame in range(len(steps)):
            (due,) = warp([starts], on_grid(backward[frame], starts.shape, canvas))
            layers = self._carried(key, forward[frame]), self._carried(following, backward[frame])
            yield self._frame(layers, (frame - np.maximum(due, 0)) / np.float32(fade))

    def _without_renewal(self, key: Field, velocities: Iterator[Field]) -> Iterator[tuple[Planes, Field]]:
        for velocity in velocities:
            yield self._frame((key, key), np.zeros((1, 1), np.float32)), velocity
            key = self._carried(key, velocity)

    def frames(
        self, velocities: Iterator[Field], count: int, loop: bool, rng: np.random.Generator
    ) -> Iterator[tuple[Planes, Field]]:
        """Each with the velocity that leads to the next."""
        first = next(velocities)
        velocities = itertools.chain([first], velocities)
        strain = strain_rate(first, self._canvas)
        start = key = self._random_key(first.shape, rng)
        if count * strain.max() < _LEAST_STRAIN and not (loop and first.any()):
            yield from self._without_renewal(key, velocities)
            return
        lengths = _span_lengths(float(np.quantile(strain, _SHEARED)), count, loop)
        for number, length in enumerate(lengths, 1):
            steps = list(islice(velocities, length))
            following = start if loop and number == len(lengths) else self._random_key(first.shape, rng)
            yield from zip(self._span(key, following, steps, rng), steps, strict=True)
            key = following


def _span_lengths(strain: float, count: int, loop: bool) -> list[int]:
    """Frames from each key to the next."""
    spacing = np.clip(_MOST_STRAIN / (strain + 1e-9), *_FRAMES_BETWEEN_KEYS)
    fewest = 2 if loop and count >= _SHORTEST_DOUBLE_LOOP else 1
    keys = np.linspace(0, count, max(fewest, round(count / spacing)) + 1).round().astype(int)
    return np.diff(keys).tolist()
