"""A wall read as rows of bricks: bed joints run between the rows, and head joints across them."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Array, Plane
from ..transforms.masks import sliding
from ..transforms.torus import read

_LOWEST_ROW = 10  # pixels
_STRIPS = 5  # along a row, in all of which a head joint must show
_BED, _HEAD, _STUB = 0.3, 0.4, 0.2  # how far the chance of each kind of joint stands above its surroundings
_MOST_KINK = 0.25  # of its thickness; a head joint with more was spliced from two
_THICKEST = 1.5  # times a bed joint; a thicker head joint is two side by side
_FEWEST_BRICKS = 8
_LEAST_WHOLE = 0.75  # of the photo's own bricks; with fewer, its joints cannot be told reliably
_LEAST_COVERED = 0.25  # of the photo by whole bricks; planks have only the odd knot that looks like a joint


def _ridges(profiles: Array, reach: int) -> Array:
    """Return how far each value stands above its surroundings, on peaks narrower than twice the reach."""
    smooth = (2 * profiles + np.roll(profiles, 1, -1) + np.roll(profiles, -1, -1)) / 4
    return smooth - sliding(sliding(smooth, reach, np.minimum), reach, np.maximum)


def _middles(is_high: Array) -> Array:
    """Return the middles of the true runs, around a loop."""
    starts, ends = (np.flatnonzero(is_high & ~np.roll(is_high, step)) for step in (1, -1))
    if len(ends) and ends[0] < starts[0]:
        ends = np.append(ends[1:], ends[0] + len(is_high))
    return np.sort((starts + ends) // 2 % len(is_high))


@dataclass(frozen=True)
class Row:
    top: int  # the middle of the bed joint above it
    height: int
    heads: Array  # the middles of its head joints
    stubs: Array  # for each column: whether it shows part of a joint where there is no whole one

    @classmethod
    def read(cls, joints: Plane, top: int, bottom: int, thickness: int) -> "Row":
        inset = min((thickness + 3) // 2, (bottom - top - _STRIPS) // 2)
        inner = joints.take(np.arange(top + inset, bottom - inset + 1), 0, mode="wrap")
        ridges = _ridges(np.array([strip.mean(0) for strip in np.array_split(inner, _STRIPS)]), 2 * thickness)
        lean = max(1, round(0.08 * (bottom - top)))
        heads = _middles(sliding(ridges, lean, np.maximum).min(0) > _HEAD)
        offsets = np.arange(-thickness - lean, thickness + lean + 1)
        around = ridges.take(heads[:, None] + offsets, 1, mode="wrap") + 1e-6
        masses = around.sum(2)
        kinks = np.abs(np.diff((around * offsets).sum(2) / masses, 2, 0)).max(0)
        heads = heads[(kinks < _MOST_KINK * thickness) & (masses.max(0) < _THICKEST * thickness)]
        is_near_head = sliding(np.isin(np.arange(joints.shape[1]), heads), thickness + lean, np.maximum)
        return cls(top, bottom - top, heads, (ridges.max(0) > _STUB) & ~is_near_head)

    def is_whole(self, left: int, right: int, lengths: tuple[float, float]) -> bool:
        has_stub = self.stubs.take(np.arange(left, right), mode="wrap").any()
        return bool(not has_stub and lengths[0] <= right - left <= lengths[1])


def find_rows(joints: Plane, period: float, wraps: bool) -> tuple[list[Row], int]:
    """Return the level rows of a picture of joints, and the thickness of its bed joints."""
    ridges = _ridges(joints.mean(1), max(2, round(0.2 * min(period, len(joints) / 3))))
    beds = _middles(ridges > _BED).tolist()
    thickness = max(2, round(np.count_nonzero(ridges > ridges.max() / 2) / max(1, len(beds))))
    beds += [beds[0] + len(joints)] if wraps and beds else []
    spans = [(top, bottom) for top, bottom in pairwise(beds) if bottom - top >= _LOWEST_ROW]
    return [Row.read(joints, *span, thickness) for span in spans], thickness


@dataclass(frozen=True)
class Wall:
    """What the bricks of a photo with plain joints are like."""

    thickness: int  # of its joints
    lengths: tuple[float, float]  # the shortest brick that counts as whole, and the longest
    runs: Array  # of whole bricks that lie end to end: top, height, left and right

    @classmethod
    def read(cls, joints: Plane, usable: Array, period: float, longest_run: int) -> "Wall | None":
        rows, thickness = find_rows(joints, period, wraps=False)
        inner = range(thickness + 2, joints.shape[1] - thickness - 2)
        spans = [
            (row, left, right)
            for row in rows
            for left, right in pairwise(head for head in row.heads.tolist() if head in inner)
            if read(usable, (row.top, left), (row.height, right - left)).all()
        ]
        if len(spans) < _FEWEST_BRICKS:
            return None
        # A brick counts as whole within the range of most of the photo's, with some room.
        low, middle, high = np.quantile([right - left for _, left, right in spans], (0.05, 0.5, 0.95))
        lengths = 0.84 * max(low, middle / 3), 1.18 * min(high, 2.5 * middle)
        whole = [(row.top, row.height, a, b) for row, a, b in spans if row.is_whole(a, b, lengths)]
        covered = sum(height * (right - left) for _, height, left, right in whole) / usable.sum()
        if len(whole) < _LEAST_WHOLE * len(spans) or covered < _LEAST_COVERED:
            return None
        runs, following = list(whole), {(top, left): right for top, _, left, right in whole}
        for _ in range(longest_run - 1):
            whole = [(*run[:3], following[run[0], run[3]]) for run in whole if (run[0], run[3]) in following]
            runs += whole
        return cls(thickness, lengths, np.array(runs))
