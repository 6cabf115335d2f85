"""A wall read as rows of bricks: bed joints run between the rows, and head joints across them."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..arrays import Array, Plane
from ..transforms.masks import sliding
from ..transforms.torus import read

_LOWEST_ROW = 10  # pixels
_STRIPS = 5  # along a row, in all of which a head joint must show
_CLEAR_JOINT = 0.4  # of a bed joint's contrast
_PROMINENT = 0.3  # the share of its length that a bed joint shows at least
_FEWEST_BRICKS = 8
_MOST_SPOILED = 0.25  # of the photo's own bricks; with more, its joints cannot be told reliably
_LEAST_COVERED = 0.25  # of the photo by whole bricks; planks have only the odd knot that looks like a joint
_FAINTEST_MARK = 0.16  # of a joint's contrast
_SPLICED = 0.3  # of a joint's contrast: how far a spliced one differs from all whole ones


def _ridges(profiles: Array, reach: int) -> Array:
    """Return how far each value stands above its surroundings, on peaks narrower than twice the reach."""
    smooth = (2 * profiles + np.roll(profiles, 1, -1) + np.roll(profiles, -1, -1)) / 4
    return smooth - sliding(sliding(smooth, reach, np.minimum), reach, np.maximum)


def _peaks(ridges: Array, least: float, reach: int) -> Array:
    """Return the middles of the runs above `least`, around a loop. Runs within reach count as one."""
    is_high = sliding(sliding(ridges > least, reach, np.maximum), reach, np.minimum)
    starts, ends = (np.flatnonzero(is_high & ~np.roll(is_high, step)) for step in (1, -1))
    if len(ends) and ends[0] < starts[0]:
        ends = np.append(ends[1:], ends[0] + len(ridges))
    return np.sort((starts + ends) // 2 % len(ridges))


@dataclass(frozen=True)
class Row:
    top: int  # the middle of the bed joint above it
    height: int
    heads: Array  # the middles of its head joints
    marks: Array  # for each column: how plainly it shows part of a joint where there is no whole one
    bed: Array  # for each column: the thickness of the joint above it
    outlines: Array  # (heads, strips, columns): what each head joint looks like


@dataclass(frozen=True)
class Mortar:
    """The measures of a wall's joints. It reads pictures of joints, at full size and with level rows."""

    reach: int  # about half the height of a row
    thickness: int

    @classmethod
    def learn(cls, joints: Plane, period: float) -> "Mortar | None":
        ridges = _ridges(joints.mean(1), max(2, round(0.2 * period)))
        beds = _peaks(ridges, _PROMINENT, 1)
        if len(beds) < 2 or np.median(np.diff(beds)) < _LOWEST_ROW:
            return None
        thickness = np.count_nonzero(ridges > ridges[beds].mean() / 2) / len(beds)
        return cls(round(0.4 * np.median(np.diff(beds))), max(2, round(thickness)))

    def _row(self, joints: Plane, top: int, bottom: int) -> Row:
        inset = min((self.thickness + 3) // 2, (bottom - top - _STRIPS) // 2)
        inner = joints.take(np.arange(top + inset, bottom - inset + 1), 0, mode="wrap")
        strips = np.array([strip.mean(0) for strip in np.array_split(inner, _STRIPS)])
        ridges = _ridges(strips, self.thickness + 1)
        lean = max(1, round(0.08 * (bottom - top)))
        heads = _peaks(sliding(ridges, lean, np.maximum).min(0), _CLEAR_JOINT, 1)
        is_head = np.isin(np.arange(joints.shape[1]), heads)
        is_clear = ~sliding(is_head, self.thickness + lean, np.maximum)
        around = heads[:, None] + np.arange(-self.thickness - 3, self.thickness + 4)
        outlines = ridges.take(around, 1, mode="wrap").swapaxes(0, 1)
        joint = joints.take(np.arange(top - self.thickness, top + self.thickness + 1), 0, mode="wrap")
        bed = np.maximum(joint - np.median(inner), 0).sum(0)
        bed = sliding(bed, 2, np.maximum)
        return Row(top, bottom - top, heads, ridges.max(0) * is_clear, bed, outlines)

    def rows(self, joints: Plane, wraps: bool) -> list[Row]:
        """Find the rows. With `wraps`, the last one runs over the picture's lower edge."""
        beds = _peaks(_ridges(joints.mean(1), self.reach), _PROMINENT, 1).tolist()
        beds += [beds[0] + len(joints)] if wraps and beds else []
        return [
            self._row(joints, top, bottom) for top, bottom in pairwise(beds) if bottom - top >= _LOWEST_ROW
        ]


@dataclass(frozen=True)
class Wall:
    """A photo of level rows of bricks with plain joints, and what its own bricks are like."""

    mortar: Mortar
    lengths: tuple[float, float]  # the shortest brick that counts as whole, and the longest
    plainest_mark: float
    thinnest_bed: float
    outlines: Array  # of all its head joints
    bricks: Array  # (whole bricks, 4) in reading order: top, height, left and right

    @classmethod
    def read(cls, joints: Plane, usable: Array, period: float, wraps: bool) -> "Wall | None":
        mortar = Mortar.learn(joints, min(period, len(joints) / 3))
        if mortar is None:
            return None
        rows, margin = mortar.rows(joints, wraps), mortar.thickness + 2
        last = joints.shape[1] - margin
        spans = [
            (row, left, right)
            for row in rows
            for left, right in pairwise(row.heads[(row.heads >= margin) & (row.heads < last)])
            if read(usable, (row.top, left), (row.height, right - left)).all()
        ]
        if len(spans) < _FEWEST_BRICKS:
            return None
        # A brick counts as whole within the range of most of the photo's, with some room.
        low, middle, high = np.quantile([right - left for _, left, right in spans], (0.05, 0.5, 0.95))
        lengths = 0.84 * max(low, middle / 3), 1.18 * min(high, 2.5 * middle)
        mark = 1.3 * np.quantile([row.marks[left:right].max() for row, left, right in spans], 0.7)
        mark = np.clip(mark, _FAINTEST_MARK, 0.5)
        bed = 0.8 * np.quantile([row.bed[left:right].min() for row, left, right in spans], 0.1)
        outlines = np.concatenate([row.outlines for row in rows])
        wall = cls(mortar, lengths, float(mark), float(bed), outlines, np.empty(0))
        whole = [(row.top, row.height, *ends) for row, *ends in spans if wall.is_whole(row, *ends)]
        covered = sum(height * (right - left) for _, height, left, right in whole) / usable.sum()
        is_plain = len(whole) >= (1 - _MOST_SPOILED) * len(spans) and covered >= _LEAST_COVERED
        return replace(wall, bricks=np.array(whole)) if is_plain else None

    def is_whole(self, row: Row, left: int, right: int) -> bool:
        marks, bed = (values.take(np.arange(left, right), mode="wrap") for values in (row.marks, row.bed))
        is_clean = marks.max() <= self.plainest_mark and bed.min() >= self.thinnest_bed
        return bool(is_clean and self.lengths[0] <= right - left <= self.lengths[1])

    def runs(self, most: int) -> Array:
        """Return every chain of up to `most` whole bricks that lie end to end, in the form of `bricks`."""
        tops, _, lefts, rights = self.bricks.T
        chains = np.cumsum(np.append(True, (tops[1:] != tops[:-1]) | (lefts[1:] != rights[:-1])))
        runs = []
        for further in range(most):
            firsts = np.flatnonzero(chains[further:] == chains[: max(0, len(chains) - further)])
            runs.append(np.column_stack([self.bricks[firsts, :3], rights[firsts + further]]))
        return np.concatenate(runs)

    def without_spliced_heads(self, row: Row) -> Row:
        """Turn the head joints that look like none of the wall's, as two halves do, into marks."""
        outlines = row.outlines[:, None, :, 1:-1]
        shifted = (self.outlines[..., :-2], self.outlines[..., 1:-1], self.outlines[..., 2:])
        is_spliced = np.min([np.abs(outlines - one).max((2, 3)).min(1) for one in shifted], 0) > _SPLICED
        marks = row.marks.copy()
        marks[row.heads[is_spliced]] = 1
        return replace(row, heads=row.heads[~is_spliced], marks=marks)
