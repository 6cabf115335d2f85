"""Covering a tile with pieces."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from ...arrays import Field, Planes, Shape
from ...monitor import Monitor
from ...transforms.smoothing import broad_blur
from .bricklaying import relay_bricks
from .composite import Composite
from .creases import uncreased_part
from .mending import shrunk
from .planner import Planner
from .repeats import fitted_to_tile, in_phase
from .search import Search
from .sizes import plan_factor, roomy_shape
from .source import Photo, Source
from .tiler import SMALLEST_TILE, TILE_SHARE, WRAPPED_SHARE, Tiler, averaged_from_larger, window_for
from .tone import Tone
from .turning import Turning
from .wrapping import STEP, Wrapping, grid_placements

_MOST_WRAPPED = 1.1  # the tile's area over the photo's; beyond it, a wrapped strip would stand twice
_VARIETY = 0.72  # two strips are taken even where one piece would have this much of their faults
_CAMERA_SIDE, _NARROWED_SHARE = 600, 0.5
_MOST_PIECES, _STAGE_PIECES = 100, 36


def _piece_count(shape: Shape, window: Shape) -> float:
    return math.prod(shape) / (math.prod(window) * STEP**2)


def _faults(planner: Planner) -> float:
    """A tile is as good as its worst seams."""
    seam_costs = broad_blur(planner.quilt.seam_costs, 4)
    twins = planner.usage.twins().sum() / seam_costs.size
    return float(np.mean(seam_costs**4) ** 0.25 + 3 * twins)


def _best_plan(tiler: Tiler, may_wrap: bool, monitor: Monitor) -> Planner:
    wrapping = Wrapping(tiler.source, tiler.free.shape, tiler.shape)
    if not may_wrap or not wrapping.axes or tiler.demand > _MOST_WRAPPED:
        return tiler.plan(grid_placements(tiler.free.shape, tiler.shape), monitor)
    slides = [None, 0, 1] if len(wrapping.axes) == 2 else [None]
    plans, faults = [], []
    for at, sliding in enumerate(slides):
        placements = wrapping.placements(sliding, tiler.oddness, tiler.rng)
        plans.append(tiler.plan(placements, monitor.part(at / len(slides), (at + 1) / len(slides))))
        faults.append(_faults(plans[-1]) * (1 if sliding is None else _VARIETY))
    return plans[int(np.argmin(faults))]


def _in_two_stages(
    photo: Photo, shape: Shape, share: float, rng: np.random.Generator, monitor: Monitor
) -> Planes:
    """A small tile first, and then large pieces of that, which leaves far fewer seams to plan."""
    lengths = (round(side * STEP * math.sqrt(_STAGE_PIECES)) for side in window_for(photo, shape, share))
    stage = tuple(map(min, lengths, shape))
    planes = cover(photo, stage, share, rng, monitor.part(0, 0.4))
    larger = replace(photo, planes=planes, usable=np.ones(stage, bool), wraps=(True, True))
    return cover(larger, shape, 0.6, rng, monitor.part(0.4, 1))


def _searched(photo: Photo, shape: Shape, share: float) -> tuple[Search, Shape]:
    """And the window, in coarse pixels."""
    window = window_for(photo, shape, share)
    factor = plan_factor(window, photo.usable.shape)
    return Search(Source.of(photo, factor)), tuple(side // factor for side in window)


def _learned(photo: Photo, shape: Shape, share: float) -> tuple[Search, Shape, Tone | None, float]:
    """All that no seed changes. The share of a piece falls where only part of the photo is used."""
    photo = fitted_to_tile(photo, shape)
    tone = Tone.if_strong(photo)
    if tone:
        photo = replace(photo, planes=tone.removed(photo.planes))
    search, window = _searched(photo, shape, share)
    if photo.pattern:
        kept = uncreased_part(search.source)
    else:
        kept = search.source.uniform_part() if min(photo.usable.shape) >= _CAMERA_SIDE else None
    if kept is not None:
        share = min(share, _NARROWED_SHARE)
        search, window = _searched(replace(photo, usable=kept), shape, share)
    return search, window, tone, share


def cover(photo: Photo, shape: Shape, share: float, rng: np.random.Generator, monitor: Monitor) -> Planes:
    """A tile of upright pieces, whose sides are about this share of the photo's."""
    if min(shape) < SMALLEST_TILE:
        return averaged_from_larger(lambda larger: cover(photo, larger, share, rng, monitor), shape)
    if not photo.pattern and _piece_count(shape, window_for(photo, shape, share)) > _MOST_PIECES:
        return _in_two_stages(photo, shape, share, rng, monitor)
    # It learns from a copy, or the photo and its cache would keep each other in memory.
    search, window, tone, share = photo.cache.remember(
        (shape, share), partial(_learned, replace(photo), shape, share)
    )
    source, composite = search.source, Composite.empty(len(photo.planes), shape)
    tiler = Tiler(search, composite, window, rng, in_phase(source), not photo.is_crisp)
    planner = _best_plan(tiler, share >= WRAPPED_SHARE, monitor.part(0, 0.35))
    planes = tiler.finish(planner, True, monitor.part(0.35, 1))
    relay_bricks(planes, composite.free, source, rng)
    return tone.rearranged(source, planner.quilt.origins, shape).restore(planes) if tone else planes


def cover_turned(
    photo: Photo,
    directions: Field,
    side: int,
    rng: np.random.Generator,
    monitor: Monitor,
    target: Planes | None = None,
) -> Planes:
    """A tile of pieces that follow a direction at each pixel, and resemble the picture `target` if given."""
    shape = directions.shape
    if min(shape) < SMALLEST_TILE:
        return cover(photo, shape, 0.5, rng, monitor)
    side = min(side, int(TILE_SHARE * min(shape)))
    window = shrunk(roomy_shape(photo.usable, (int(1.45 * side),) * 2), 1 / 1.45)
    factor = plan_factor(window, photo.usable.shape)
    tiler = Tiler.of(photo, Composite.empty(len(photo.planes), shape), window, factor, rng)
    turning = Turning.of(tiler.source, directions, target, tiler.shape[0], rng)
    tiler = replace(tiler, slot_at=turning.slot_at, bends=target is None)
    planner = tiler.plan(grid_placements(tiler.free.shape, tiler.shape), monitor.part(0, 0.5))
    return tiler.finish(planner, target is None, monitor.part(0.5, 1))
