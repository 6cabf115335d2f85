"""Fitting a pattern's repeats to the tile, and keeping pieces in phase with them."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...arrays import Shape
from ...transforms.resizing import resize_lanczos
from .pose import places
from .quilt import Corner
from .slot import Slot
from .source import Photo, Source

_OUT_OF_PHASE = 1e3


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
        else resize_lanczos(photo.usable[None].astype(np.float32), shape)[0] > 0.9
    )
    planes = resize_lanczos(photo.planes, shape, photo.wraps)
    return replace(photo, planes=planes, usable=usable, pattern=photo.pattern.stretched(*zooms))


def in_phase(
    source: Source, slot_at: Callable[[Corner, Shape], Slot] = Slot.at
) -> Callable[[Corner, Shape], Slot]:
    """Slots whose pieces keep the pattern's phase."""
    pattern, factor = source.photo.pattern, source.factor
    if not pattern:
        return slot_at
    middles = places(source.usable.shape)

    def slot_in_phase(corner: Corner, shape: Shape) -> Slot:
        slot = slot_at(corner, shape)
        shifts = (middles - np.complex64(slot.middle)) * factor
        misses = pattern.nearest_shifts(shifts) - shifts
        is_off = np.maximum(np.abs(misses.real), np.abs(misses.imag)) > 0.51 * factor
        prior = is_off * np.float32(_OUT_OF_PHASE)
        return replace(slot, prior=prior if slot.prior is None else prior + slot.prior, pattern=pattern)

    return slot_in_phase
