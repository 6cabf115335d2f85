"""Laying pieces in the courses of a pattern."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...arrays import Array, Shape
from ...transforms.scaling import scaled
from .pose import places
from .quilt import Corner
from .slot import Slot
from .source import Photo, Source
from .wrapping import STEP, Placements, grid_layout

_OFF_COURSE = 1e3


def _cut_to_whole_rows(photo: Photo, tile: Shape) -> Photo:
    """Uneven rows, from one joint to another, so that the photo tiles across them."""
    assert photo.pattern
    axis = photo.pattern.row_axis or 0
    if not photo.pattern.joints or photo.wraps[axis] or not tile[axis]:
        return photo
    start, end = map(round, photo.pattern.whole_rows(tile[axis]))
    kept = (slice(None), slice(start, end)) if axis else (slice(start, end), slice(None))
    pattern = replace(photo.pattern, cell=(0, end - start) if axis else (end - start, 0), joints=())
    wraps = (photo.wraps[0], True) if axis else (True, photo.wraps[1])
    return replace(
        photo, planes=photo.planes[:, *kept], usable=photo.usable[kept], wraps=wraps, pattern=pattern
    )


def fitted_to_tile(photo: Photo, tile: Shape, keeps_height: bool = False) -> Photo:
    """At the size at which whole repeats fill the tile. A side of 0 does not tile."""
    if not photo.pattern:
        return photo
    photo = _cut_to_whole_rows(photo, tile)
    assert photo.pattern
    old, zooms = photo.usable.shape, photo.pattern.zooms(tile)
    zooms = (1, zooms[1]) if keeps_height else zooms
    shape = tuple(max(1, round(side * zoom)) for side, zoom in zip(old, zooms, strict=True))
    if shape == old:
        return replace(photo, pattern=photo.pattern.stretched(*zooms))
    if photo.is_crisp or min(shape) < 16:
        return replace(photo, pattern=None)
    usable = (
        np.ones(shape, bool)
        if photo.usable.all()
        else scaled(photo.usable[None].astype(np.float32), shape)[0] > 0.9
    )
    planes = scaled(photo.planes, shape, photo.wraps)
    return replace(photo, planes=planes, usable=usable, pattern=photo.pattern.stretched(*zooms))


def _joint_strengths(source: Source, axis: int, length: int, period: float) -> Array:
    """For each coarse row of the tile, how plainly the photo's rows in its phase are a line."""
    lead, usable = (np.moveaxis(plane, axis, 0) for plane in (source.features[0], source.usable))
    rows = np.flatnonzero(usable.any(1))
    means = (lead * usable).sum(1)[rows] / usable.sum(1)[rows]
    apart = (np.arange(length)[:, None] - rows + period / 2) % period - period / 2
    weights = np.maximum(1 - np.abs(apart), 1e-6)
    return np.abs((weights * means).sum(1) / weights.sum(1) - np.median(means))


def course_layout(source: Source, grid: Shape, shape: Shape) -> Placements:
    """Windows that overlap on joints. A cut through a row would halve the stones in it."""
    layout, pattern = grid_layout(grid, shape), source.photo.pattern
    if not pattern or pattern.row_axis is None:
        return layout
    axis = pattern.row_axis
    length, step = grid[axis], int(STEP * shape[axis])
    strengths = _joint_strengths(source, axis, length, pattern.cell[axis] / source.factor)
    cuts = [int(strengths.argmax())]
    while cuts[0] + length - cuts[-1] > step:
        steps = np.arange(step // 3 + 1, step + 1)
        merits = strengths.take(cuts[-1] + steps, mode="wrap") * (step + steps)
        cuts.append(cuts[-1] + int(steps[merits.argmax()]))
    starts = [(first + last - shape[axis]) // 2 for first, last in pairwise([*cuts, cuts[0] + length])]
    others = sorted({corner[1 - axis] for corner, _ in layout})
    return [((other, start) if axis else (start, other), None) for start in starts for other in others]


def on_courses(
    source: Source, slot_at: Callable[[Corner, Shape], Slot] = Slot.at
) -> Callable[[Corner, Shape], Slot]:
    """Slots whose pieces keep the pattern's phase."""
    pattern, factor = source.photo.pattern, source.factor
    if not pattern:
        return slot_at
    middles = places(source.usable.shape)

    def slot_on_courses(corner: Corner, shape: Shape) -> Slot:
        slot = slot_at(corner, shape)
        shifts = (middles - np.complex64(slot.middle)) * factor
        misses = pattern.nearest_shifts(shifts) - shifts
        is_off = np.maximum(np.abs(misses.real), np.abs(misses.imag)) > 0.51 * factor
        prior = is_off * np.float32(_OFF_COURSE)
        return replace(slot, prior=prior if slot.prior is None else prior + slot.prior, pattern=pattern)

    return slot_on_courses
