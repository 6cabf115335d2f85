"""The cheapest closed cut around a patch's middle, by dynamic programming along rays from it."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Array, Shape

_INNERMOST = 0.3  # of the way from the middle to the edge
_MOST_RAYS, _MOST_STEPS = 256, 40


@dataclass(frozen=True)
class Ring:
    """Rays of points between an inner rectangle and the edge of a window."""

    points: Array  # (rays, steps): flat indices into the window
    lengths: Array  # (steps,): pixels from one ray to the next
    ray: Array  # per pixel: where it lies, in rays
    reach: Array  # per pixel: how far out it lies, in steps; negative inside the inner rectangle
    step_pixels: float

    @classmethod
    @lru_cache(8)
    def plan(cls, shape: Shape) -> "Ring":
        height, width = shape
        rays = min(_MOST_RAYS, 2 * (height + width))
        steps = int(np.clip((1 - _INNERMOST) * min(shape) / 2, 2, _MOST_STEPS))
        turn = np.exp(2j * np.pi * np.arange(rays) / rays)
        radii = np.linspace(_INNERMOST, 1, steps)
        offsets = (turn / np.maximum(np.abs(turn.real), np.abs(turn.imag)))[:, None] * radii
        rows, columns = (
            np.rint((part + 1) * (side - 1) / 2).astype(int)
            for part, side in ((offsets.imag, height), (offsets.real, width))
        )
        down, right = np.linspace(-1, 1, height)[:, None], np.linspace(-1, 1, width)
        ray = np.arctan2(down, right) / (2 * np.pi) % 1 * rays
        reach = (np.maximum(np.abs(down), np.abs(right)) - _INNERMOST) / (1 - _INNERMOST) * (steps - 1)
        lengths = (radii * 2 * (height + width) / rays).astype(np.float32)
        return cls(
            rows * width + columns,
            lengths,
            np.rint(ray).astype(int) % rays,
            reach.astype(np.float32),
            (1 - _INNERMOST) * min(shape) / 2 / (steps - 1),
        )

    def enclosed(self, amounts: Array) -> Array:
        """For each point, the sum of a sparse plane along its ray up to it."""
        rays, steps = self.points.shape
        found = np.flatnonzero(amounts)
        bins = self.ray.take(found) * steps + np.clip(self.reach.take(found) + 1, 0, steps - 1).astype(int)
        return np.bincount(bins, amounts.take(found), rays * steps).reshape(rays, steps).cumsum(1)

    def cheapest(self, costs: Array) -> Array:
        """The step on each ray. Going round half again lets the path settle into a loop."""
        rays, steps = costs.shape
        totals = np.full((rays + rays // 2, steps + 2), np.inf, np.float32)
        totals[:, 1:-1] = costs.take(np.arange(len(totals)), 0, mode="wrap")
        inward, level, outward = totals[:, :-2], totals[:, 1:-1], totals[:, 2:]
        for left, middle, right, current in zip(inward, level, outward, level[1:], strict=False):
            current += np.minimum(np.minimum(left, right), middle)
        moves = np.where(level <= np.minimum(inward, outward), 0, np.where(inward < outward, -1, 1)).tolist()
        path = [int(level[-1].argmin())]
        for row in reversed(moves[:-1]):
            path.append(path[-1] + row[path[-1]])
        return np.roll(path[::-1][rays // 4 : rays // 4 + rays], rays // 4)
