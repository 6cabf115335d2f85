"""A torus that patches are sewn on to."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Image, Shape
from .ring import Ring

_FEATHER = 3.5  # pixels
_BARE_PENALTY = 200


def read(canvas: Array, corner: tuple[int, int], shape: Shape) -> Array:
    (top, left), (height, width) = corner, shape
    if 0 <= top <= canvas.shape[0] - height and 0 <= left <= canvas.shape[1] - width:
        return canvas[top : top + height, left : left + width].copy()
    return canvas[
        np.ix_(
            np.arange(top, top + height) % canvas.shape[0], np.arange(left, left + width) % canvas.shape[1]
        )
    ]


def write(canvas: Array, corner: tuple[int, int], values: Array) -> None:
    (top, left), (height, width) = corner, values.shape[:2]
    if 0 <= top <= canvas.shape[0] - height and 0 <= left <= canvas.shape[1] - width:
        canvas[top : top + height, left : left + width] = values
    else:
        canvas[
            np.ix_(
                np.arange(top, top + height) % canvas.shape[0],
                np.arange(left, left + width) % canvas.shape[1],
            )
        ] = values


def _tone_shift(old: Image, new: Image, cut: Array, mismatch: Array, covered: Array) -> Array:
    """Per ray, the slow difference in colour along a cut. Clashing shapes count little."""
    trust = covered / (1 + mismatch / (np.median(mismatch[covered]) + 1e-6) if covered.any() else 1)
    gaps = old.reshape(-1, old.shape[2])[cut] - new[np.unravel_index(cut, old.shape[:2])]
    gain = np.exp(-0.5 * (np.arange(len(cut) // 2 + 1) / 6) ** 2)[:, None]
    blurred = np.fft.irfft(
        np.fft.rfft(np.column_stack([gaps * trust[:, None], trust]), axis=0) * gain, len(cut), 0
    )
    return (blurred[:, :-1] / (blurred[:, -1:] + 0.1)).astype(np.float32)


def _fading(depth: Array, shape: Shape) -> Array:
    return np.clip(1 - depth * np.float32(8 / min(shape)), 0, 1)[..., None]


@dataclass(frozen=True)
class Quilt:
    pixels: Image
    features: Image
    filled: Array
    scars: Array  # the cost of each seam, along it

    @classmethod
    def empty(cls, shape: Shape, channels: int, features: int) -> "Quilt":
        pixels, described = (np.zeros((*shape, count), np.float32) for count in (channels, features))
        return cls(pixels, described, np.zeros(shape, bool), np.zeros(shape, np.float32))

    def sew(self, corner: tuple[int, int], pixels: Image, features: Image, ring: Ring) -> bool:
        """Add a patch along the cheapest cut around all bare pixels; where none is bare, only if it helps."""
        shape = pixels.shape[:2]
        old, filled, scars = (
            read(canvas, corner, shape) for canvas in (self.features, self.filled, self.scars)
        )
        differences = (old - features).reshape(-1, old.shape[2]).take(ring.points, 0)
        covered = filled.take(ring.points)
        mismatch = np.einsum("rsf,rsf->rs", differences, differences) * covered * ring.lengths
        bare_beyond = np.logical_or.accumulate(~covered[:, :0:-1], 1)[:, ::-1]
        costs = mismatch - ring.enclosed(scars)
        costs[:, :-1] += np.float32(_BARE_PENALTY) * bare_beyond
        steps = ring.cheapest(costs)
        rays = np.arange(len(steps))
        if filled.all() and costs[rays, steps].sum() >= 0:
            return False

        depth = (steps.astype(np.float32).take(ring.ray) - ring.reach) * np.float32(ring.step_pixels)
        share = np.where(filled, np.clip(depth / _FEATHER + 0.5, 0, 1), np.float32(1))
        scars *= share < 0.5
        scars.put(ring.points[rays, steps], mismatch[rays, steps])
        before = read(self.pixels, corner, shape)
        pixels = pixels + _tone_shift(
            before, pixels, ring.points[rays, steps], mismatch[rays, steps], covered[rays, steps]
        ).take(ring.ray, 0) * _fading(depth, shape)
        write(self.pixels, corner, before + (pixels - before) * share[..., None])
        write(self.features, corner, old + (features - old) * share[..., None])
        write(self.scars, corner, scars)
        write(self.filled, corner, np.ones(shape, bool))
        return True
