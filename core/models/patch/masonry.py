"""A wall read as rows of bricks: bed joints run between the rows, and head joints across them."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ...arrays import Array, Plane, Planes
from ...transforms.color import transform

_LOWEST_ROW = 10  # pixels
_STRIPS = 5  # along a row, in all of which a head joint must show
_CLEAR_JOINT = 0.4  # of a bed joint's contrast
_STEADY_BED = 0.4  # of its contrast: how much a bed joint may vary along its length
_PROMINENT = 0.4  # of the most prominent bed joint


def _sliding(values: Array, reach: int, pick: np.ufunc) -> Array:
    """The least or greatest value within reach, along the last axis and around its ends."""
    return pick.reduce([np.roll(values, step, -1) for step in range(-reach, reach + 1)])


def _ridges(profiles: Array, reach: int) -> Array:
    """How far each value stands above its surroundings, on peaks narrower than twice the reach."""
    smooth = (2 * profiles + np.roll(profiles, 1, -1) + np.roll(profiles, -1, -1)) / 4
    return smooth - _sliding(_sliding(smooth, reach, np.minimum), reach, np.maximum)


def _peaks(ridges: Array, least: float, reach: int) -> Array:
    """The middles of the stretches that exceed `least`, around a loop. Those within reach count as one."""
    is_high = _sliding(_sliding(ridges > least, reach, np.maximum), reach, np.minimum)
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

    def without_heads(self, is_dropped: Array) -> "Row":
        """They count as marks instead."""
        marks = self.marks.copy()
        marks[self.heads[is_dropped]] = 1
        return replace(self, heads=self.heads[~is_dropped], marks=marks, outlines=self.outlines[~is_dropped])


@dataclass(frozen=True)
class Mortar:
    """How to tell joints from bricks, in pictures whose rows are level."""

    weights: Array  # (1, channels), for a grey picture in which joints exceed bricks by 1
    reach: int  # about half the height of a row
    thickness: int

    @classmethod
    def learn(cls, planes: Planes, lead: Plane, period: float) -> "Mortar | None":
        profile = lead.mean(1) - np.median(lead.mean(1))
        sign = np.sign(np.mean(profile**3))  # joints are the few rows of pixels that lie far from the rest
        ridges = _ridges(sign * profile, max(2, round(0.2 * period)))
        beds = _peaks(ridges, _PROMINENT * ridges[2:-2].max(), 1)
        if len(beds) < 3 or np.median(np.diff(beds)) < _LOWEST_ROW:
            return None
        colors = planes.mean(2)
        contrast = colors[:, beds].mean(1) - np.median(colors, 1)
        thickness = np.count_nonzero(ridges > 0.3 * ridges[beds].mean()) / len(beds)
        weights = contrast[None] / (contrast @ contrast + 1e-9)
        if transform(weights, planes[:, beds])[0].std(1).mean() > _STEADY_BED:
            return None
        return cls(weights, round(0.4 * np.median(np.diff(beds))), max(2, round(thickness)))

    def grey(self, planes: Planes) -> Plane:
        return transform(self.weights, planes)[0]

    def _row(self, grey: Plane, top: int, bottom: int) -> Row:
        inset = min((self.thickness + 3) // 2, (bottom - top - _STRIPS) // 2)
        inner = grey.take(np.arange(top + inset, bottom - inset + 1), 0, mode="wrap")
        strips = np.array([strip.mean(0) for strip in np.array_split(inner, _STRIPS)])
        ridges = _ridges(strips, self.thickness + 1)
        lean = max(1, round(0.08 * (bottom - top)))
        heads = _peaks(_sliding(ridges, lean, np.maximum).min(0), _CLEAR_JOINT, 1)
        is_head = np.isin(np.arange(grey.shape[1]), heads)
        is_clear = ~_sliding(is_head, self.thickness + lean, np.maximum)
        around = heads[:, None] + np.arange(-self.thickness - 3, self.thickness + 4)
        outlines = ridges.take(around, 1, mode="wrap").swapaxes(0, 1)
        joint = grey.take(np.arange(top - self.thickness, top + self.thickness + 1), 0, mode="wrap")
        bed = np.maximum(joint - np.median(inner), 0).sum(0)
        bed = _sliding(bed, 2, np.maximum)
        return Row(top, bottom - top, heads, ridges.max(0) * is_clear, bed, outlines)

    def rows(self, planes: Planes, wraps: bool) -> list[Row]:
        """With `wraps`, the last one runs over the picture's lower edge."""
        grey = self.grey(planes)
        beds = _peaks(_ridges(grey.mean(1), self.reach), _PROMINENT, 1).tolist()
        beds += [beds[0] + len(grey)] if wraps and beds else []
        return [self._row(grey, top, bottom) for top, bottom in pairwise(beds) if bottom - top >= _LOWEST_ROW]
