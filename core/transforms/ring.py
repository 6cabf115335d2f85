"""The cheapest closed cut around a window's core, by dynamic programming along rays from it.

It is the minimum cut of Kwatra et al. (2003), among the regions that each ray leaves only once.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ..arrays import Array, Field, Shape


def _outline(shape: Shape, inset: tuple[float, float], counts: tuple[int, int]) -> Field:
    """Return points around a rectangle, `counts` on each upright and each level side."""
    top, left = inset
    bottom, right = shape[0] - 1 - top, shape[1] - 1 - left
    corners = [left + 1j * top, right + 1j * top, right + 1j * bottom, left + 1j * bottom]
    sides = zip(corners, np.roll(corners, -1), 2 * counts[::-1], strict=True)
    return np.concatenate([np.linspace(start, end, count, endpoint=False) for start, end, count in sides])


@dataclass(frozen=True)
class Ring:
    """Rays of points from a window's core to its edge. A cut keeps the first steps of each ray."""

    shape: Shape
    band: tuple[int, int]  # pixels between the core and the edge, down and across
    points: Field  # (rays, steps)
    pixels: Array  # (rays, steps): flat indices into the window
    cells: Array  # per pixel: the flat index of its nearest point; the core has each ray's first
    lengths: Array  # (rays, steps): pixels to the next ray
    widths: Array  # (rays, 1): pixels to the next step

    @classmethod
    @lru_cache(16)
    def plan(cls, shape: Shape, band: tuple[int, int], spacing: float) -> "Ring":
        """Lay out a ring whose points lie about `spacing` pixels apart."""
        counts = [max(2, round(length / spacing)) for length in np.subtract(shape, band)]
        steps = max(2, round(max(band) / spacing) + 1)

        def grid(density: int) -> Field:
            inner = _outline(shape, band, (counts[0] * density, counts[1] * density))
            outer = _outline(shape, (0, 0), (counts[0] * density, counts[1] * density))
            return inner[:, None] + (outer - inner)[:, None] * np.linspace(0, 1, (steps - 1) * density + 1)

        def flat(points: Field) -> Array:
            return np.rint(points.imag).astype(np.intp) * shape[1] + np.rint(points.real).astype(np.intp)

        points = grid(1)
        density = int(np.ceil(4 * spacing))
        dense = grid(density)
        rays = np.rint(np.arange(dense.shape[0]) / density).astype(np.intp) % len(points)
        cells = np.zeros(shape, np.intp)
        nearest_steps = np.rint(np.arange(dense.shape[1]) / density).astype(np.intp)
        cells.put(flat(dense), rays[:, None] * steps + nearest_steps)
        # A point owns the pixel that it reads, or a cut could pass between two areas without seeing both.
        cells.put(flat(points), np.arange(points.size))
        core = cells[band[0] : -band[0], band[1] : -band[1]]
        core -= core % steps
        lengths = np.abs(np.roll(points, -1, 0) - points).astype(np.float32)
        widths = np.abs(points[:, 1:2] - points[:, :1]).astype(np.float32)
        return cls(shape, band, points.astype(np.complex64), flat(points), cells, lengths, widths)

    def sums(self, plane: Array) -> Array:
        """Return for each point the sum of a window's values at the pixels nearest to it."""
        totals = np.bincount(self.cells.ravel(), plane.ravel(), self.points.size)
        return totals.reshape(self.points.shape).astype(np.float32)

    def inside(self, cut: Array) -> Array:
        """Return the pixels that a cut keeps."""
        return (np.arange(self.points.shape[1]) <= cut[:, None]).take(self.cells)


def _totals(stops: Array, climbs: Array) -> Array:
    """Return the cost of the best path to each point. It starts a quarter turn early, to form a loop."""
    rays = len(stops)
    stops = stops.take(np.arange(-(rays // 4), rays), 0)
    rises, falls = climbs.take(np.arange(-(rays // 4), rays - 1), 1)
    # A move between two steps costs a difference of running sums, so a running minimum tries them all.
    # Each ray is also held in reverse, so that one call finds the moves outward and those inward.
    leaving = np.stack([-rises, falls[:, ::-1]], 2)
    arriving = np.stack([stops[1:] + rises, (stops[1:] - falls)[:, ::-1]], 2)
    totals = np.stack([stops, stops[:, ::-1]], 2)
    for (before, current), leave, arrive in zip(pairwise(totals), leaving, arriving, strict=True):
        moved = np.minimum.accumulate(before + leave)
        moved += arrive
        np.minimum(moved, moved[::-1, ::-1], out=current)
    return totals[:, :, 0]


def cut_costs(stops: Array, climbs: Array) -> Array:
    """Estimate what the cheapest cut costs, for each of several pieces along the last axis.

    `stops[ray, step]` is the cost of ending a ray there. `climbs` holds two running costs along each ray,
    of passing between it and the next: outward, and inward.
    """
    totals = _totals(stops, climbs)
    return totals[-1].min(0) - totals[-1 - len(stops)].min(0)


def _steps_before(totals: Array, rises: Array, falls: Array) -> Array:
    """Return the step on each ray from which each step of the next is cheapest. Ties go to the innermost."""
    steps, rising, falling = np.arange(totals.shape[1]), totals - rises, totals + falls
    outward = np.minimum.accumulate(rising, 1)
    inward = np.minimum.accumulate(falling[:, ::-1], 1)[:, ::-1]
    is_new_minimum = np.diff(outward, prepend=outward[:, :1]) < 0
    inner_steps = np.maximum.accumulate(is_new_minimum * steps, 1)
    outer_steps = np.minimum.accumulate(np.where(falling == inward, steps, steps[-1])[:, ::-1], 1)[:, ::-1]
    return np.where(outward + rises <= inward - falls, inner_steps, outer_steps)


def cheapest_cut(stops: Array, climbs: Array) -> Array:
    """Return the last step that the cheapest cut keeps of each ray."""
    rays, totals = len(stops), _totals(stops, climbs)
    steps_before = _steps_before(totals[:-1], *climbs.take(np.arange(-(rays // 4), rays - 1), 1))
    cut = np.empty(rays, np.intp)
    step = int(totals[-1].argmin())
    # The path's first and last steps are the least settled, so the way back takes a turn and an eighth.
    for ray in range(rays - 1, -1 - rays // 8, -1):
        cut[ray] = step
        step = steps_before[ray - 1 + rays // 4, step]
    return cut
