"""The same result with more pixels: it is enlarged, and gets the detail that it was too small to show.

Pieces take that detail from the photo itself, at each pixel's origin. Grain and Noise grow it from a model of
the photo at the finer scale. Either way the result's own shapes stay exactly where they were.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ..arrays import Array, Field, Plane, Planes, Shape
from ..errors import InputError
from ..inputs.exemplar import Exemplar
from ..inputs.maps import Texture
from ..monitor import Monitor
from ..parallel import for_strips
from ..transforms.edges import TILE
from ..transforms.origins import Origins
from ..transforms.points import rescaled
from ..transforms.resizing import finest_part, resize_lanczos
from ..transforms.warp import Sampler
from .method import Method

_LEARNED_SIDE = 1536  # pixels of the finer photo, which are plenty for its finest detail
_WORTH_TAKING = 1.1  # A photo that is finer than the result by less has nothing to add.


@dataclass(frozen=True)
class Detail:
    """Where the detail of a result, or of one photo's part in it, comes from."""

    exemplar: Exemplar
    scale: float  # its pixels for each of the result's
    make: Callable[[int, Monitor], Planes]  # a picture so many times as large, whose finest part it lacks
    share: Plane | None = None  # of this photo in the result
    wraps: tuple[bool, bool] = TILE  # of the result


def require_upscalable(method: Method, upscale: int) -> None:
    if upscale > 1 and not method.upscales:
        raise InputError(
            f"{method.short_label} cannot be upscaled, since it would arrange a finer photo in another way: "
            "choose Pieces, Grain or Noise, or a larger size."
        )


def progress_parts(upscale: int, monitor: Monitor) -> tuple[Monitor, Monitor]:
    """Share a monitor between making a result and upscaling it."""
    split = 1 if upscale == 1 else 0.4
    return monitor.part(0, split), monitor.part(split, 1)


def _times(shape: Shape, factor: int) -> Shape:
    return tuple(side * factor for side in shape)


def _turn_normals(tilts: Array, origins: Origins, points: Field) -> None:
    """Turn the x and y of normals as their pieces are turned, in place."""
    pixels, in_photo = origins.pixels_near(points), tilts[0] - np.complex64(1j) * tilts[1]
    for tilt, slope, sign in zip(tilts, origins.slopes[::-1], (1, -1), strict=True):
        steps = slope.take(pixels)
        tilt[...] = sign * (in_photo * steps.conj()).real / (np.abs(steps) + np.float32(1e-6))


def carried_detail(exemplar: Exemplar, points: Field | None) -> Detail:
    """Take the photo's own detail from each pixel's origin, which is known if the result is upscaled."""
    origins = Origins(np.zeros((1, 1), np.complex64) if points is None else points)
    shape, own = origins.points.shape, exemplar.planes.shape[1:]
    normal = exemplar.stacking.start_of("normal")
    has_vectors = dict(exemplar.stacking.parts).get("normal") == 3

    def make(factor: int, monitor: Monitor) -> Planes:
        fine = exemplar.magnified(factor / origins.scale, monitor.part(0, 0.5))
        coarse = tuple(max(1, round(side / origins.scale)) for side in own)
        finer = fine.planes.shape[1:]
        sampler = Sampler(finest_part(fine.planes, coarse, fine.wraps), fine.wraps)
        detail = np.empty((len(fine.planes), *_times(shape, factor)), np.float32)
        del fine
        monitor.progress(0.7)
        rows, columns = (np.arange(side, dtype=np.float32) for side in detail.shape[1:])

        def carry_strip(strip: slice) -> None:
            here = rescaled(columns + np.complex64(1j) * rows[strip, None], detail.shape[1:], shape)
            there = rescaled(origins.at(here), own, finer)
            detail[:, strip] = sampler.at(there.imag, there.real)
            if normal is not None and has_vectors:
                _turn_normals(detail[normal : normal + 2, strip], origins, here)

        for_strips(carry_strip, *detail.shape[1:])
        return detail

    return Detail(exemplar, origins.scale, make)


def _cleanest_part(exemplar: Exemplar) -> Exemplar:
    """Return the square of a large exemplar that has the most usable pixels."""
    usable, side = exemplar.photo.usable, _LEARNED_SIDE
    starts = product(*([spare // 2, 0, spare] for spare in np.subtract(usable.shape, side).clip(0)))
    part = max((np.s_[..., y : y + side, x : x + side] for y, x in starts), key=lambda one: usable[one].sum())
    mask = None if usable[part].all() else usable[part]
    return Exemplar(exemplar.planes[part].copy(), exemplar.stacking, mask)


def grown_detail(
    exemplar: Exemplar, shape: Shape, grow: Callable[[Exemplar, Shape, Monitor], Planes]
) -> Detail:
    """Take the detail of a tile that a model grows from the finer exemplar, at the larger shape."""

    def make(factor: int, monitor: Monitor) -> Planes:
        fine = _cleanest_part(exemplar.magnified(factor, monitor.part(0, 0.1)))
        return grow(fine.patched(monitor.part(0.1, 0.3)), _times(shape, factor), monitor.part(0.3, 1))

    return Detail(exemplar, 1, make)


def upscaled(
    whole: Exemplar, planes: Planes, factor: int, details: list[Detail], monitor: Monitor
) -> Texture:
    """Finish a result as `whole` does, with `factor` times the pixels a side. The planes are used up."""
    wraps = details[0].wraps if details else TILE
    if factor == 1:
        return whole.finish(planes, wraps, is_spare=True)
    low, high = np.split(whole.extremes, 2, 2)
    planes = planes.clip(low, high)
    spare = max(detail.exemplar.spare_detail * detail.scale for detail in details)
    shape = planes.shape[1:]
    useful = min(factor, 2 ** max(0, math.ceil(math.log2(spare / _WORTH_TAKING))))
    if useful == 1:
        monitor.note("The photo has no more detail to give, so the result is only enlarged.")
    elif spare * _WORTH_TAKING < factor:
        monitor.note(f"The photo has no more detail beyond {spare:.1f}x the size, so the rest is enlarged.")
    if useful > 1:
        planes = resize_lanczos(planes, _times(shape, useful), wraps)
        for detail, part in zip(details, replace(monitor, on_preview=None).parts(len(details)), strict=True):
            added = finest_part(detail.make(useful, part), shape, wraps)
            if detail.share is not None:
                added *= resize_lanczos(np.broadcast_to(detail.share, (1, *shape)), planes.shape[1:], wraps)
            planes += added
    if whole.swatches is not None:  # Smooth edges would bring out other colours of the palette.
        return whole.finish(planes.repeat(factor // useful, 1).repeat(factor // useful, 2), wraps)
    # Fine detail reaches values that the shrunk photo has averaged away.
    widened = replace(whole, planes=np.concatenate([np.minimum(3 * low, 0), np.maximum(high, 1)], 2))
    return widened.finish(resize_lanczos(planes, _times(shape, factor), wraps), wraps, is_spare=True)
