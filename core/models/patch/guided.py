"""Covering a tile so that the photo's kinds of surface lie where a layout has them.

A pixel of the wrong kind costs as a seam does. Large pieces come first, and smaller ones mend what is left.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...arrays import Field, Planes, Shape
from ...monitor import Monitor
from ...transforms.blocks import padded_block_mean
from ...transforms.resizing import resize_lanczos
from .composite import Composite
from .mending import mend, shrunk
from .quilt import Corner, read
from .repeats import fitted_to_tile, in_phase
from .search import Search
from .sizes import plan_factor, roomy_shape
from .slot import Slot
from .source import Photo, Source
from .tiler import SMALLEST_TILE, Tiler, averaged_from_larger
from .turning import Turning
from .wrapping import grid_placements

_LOOSEST, _STRICTEST = 0.02, 6.0  # the cost of a coarse pixel of the wrong kind
_WINDOW = 0.28  # of the tile's side, and of the photo's
_MENDING = (0.6, 0.38, 0.24)  # windows, as shares of the first
_TRIES = 0.45  # for each window that fits in the tile, at the strictest


@dataclass(frozen=True)
class Layouts:
    """Of any size. Places of different kinds lie about 1 apart."""

    wanted: Planes
    own: Planes  # the photo's


def _carrying(photo: Photo, own: Planes) -> Photo:
    """With its layout as further channels, which count for nothing in a match."""
    weights = np.ones(len(photo.planes), np.float32) if photo.weights is None else photo.weights
    planes = np.concatenate([photo.planes, resize_lanczos(own, photo.usable.shape)])
    return replace(photo, planes=planes, weights=np.pad(weights, (0, len(own))), kinds=len(own))


def _with_layout(source: Source, own: Planes) -> Source:
    coarse = padded_block_mean(own, source.factor)
    spare = [(0, whole - part) for whole, part in zip(source.usable.shape, source.extent, strict=True)]
    return replace(source, layout=np.pad(coarse, [(0, 0), *spare], "symmetric"))


def _slot_at(plain: Callable[[Corner, Shape], Slot], wanted: Planes, corner: Corner, shape: Shape) -> Slot:
    return replace(plain(corner, shape), layout=read(wanted, corner, shape))


def cover_guided(
    photo: Photo,
    shape: Shape,
    layouts: Layouts,
    strictness: float,
    directions: Field | None,
    rng: np.random.Generator,
    monitor: Monitor,
) -> Planes:
    """With `directions`, the pieces are turned along them."""
    if min(shape) < SMALLEST_TILE:
        again = partial(
            cover_guided, layouts=layouts, strictness=strictness, directions=None, rng=rng, monitor=monitor
        )
        return averaged_from_larger(partial(again, photo), shape)
    photo = _carrying(photo if directions is None else replace(photo, pattern=None), layouts.own)
    photo = fitted_to_tile(photo, shape)
    side = int(_WINDOW * min(math.sqrt(math.prod(shape)), 1.5 * min(photo.usable.shape), 2 * min(shape)))
    window = roomy_shape(photo.usable, (side, side))
    factor = plan_factor(window, photo.usable.shape)
    gain = np.float32(math.sqrt(_LOOSEST * (_STRICTEST / _LOOSEST) ** strictness))
    source = _with_layout(Source.of(photo, factor), gain * photo.planes[-photo.kinds :])
    composite = Composite.empty(len(photo.planes), shape)
    tiler = Tiler(Search(source), composite, shrunk(window, 1 / factor), rng, bends=not photo.is_crisp)
    if directions is None:
        slot_at = in_phase(source)
    else:
        slot_at = Turning.of(source, directions, None, tiler.shape[0], rng).slot_at
    wanted = gain * padded_block_mean(resize_lanczos(layouts.wanted, shape), factor)
    tiler = replace(tiler, slot_at=partial(_slot_at, slot_at, wanted))
    planner = tiler.plan(grid_placements(tiler.free.shape, tiler.shape), monitor.part(0, 0.2))
    for share, part in zip(_MENDING, monitor.part(0.2, 0.6).parts(len(_MENDING)), strict=True):
        small = shrunk(tiler.shape, share)
        mend(
            planner, small, math.ceil(_TRIES * (0.3 + strictness) * tiler.free.size / math.prod(small)), part
        )
    return tiler.finish(planner, False, monitor.part(0.6, 1))[: -photo.kinds]
