"""Covering a tile with pieces."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, Field, Planes, Shape
from ...monitor import Monitor
from ...transforms.blocks import any_in_block
from ...transforms.smoothing import broad_blur
from .bricklaying import relay_bricks
from .composite import Composite
from .creases import uncreased_part
from .layers import MARGIN, Layers
from .mending import fill_bare, mend, shrunk
from .planner import Planner
from .quilt import Corner, Quilt
from .repeats import fitted_to_tile, in_phase
from .search import Search
from .sizes import plan_factor, roomy_shape
from .slot import Slot
from .source import Photo, Source
from .stitching import stitch
from .tone import Tone
from .turning import Turning
from .usage import Usage
from .wrapping import STEP, Placements, Wrapping, grid_layout, window_starts

_TILE_SHARE = 0.8  # a window's side, at most
_SMALLEST_TILE = 12
_REUSE, _ODDNESS = 3.0, 8.0  # prices of a pixel, times a window's side
_LARGEST_PIECE = 0.75  # of a window's area, before a piece may no longer be carried on
_WRAPPED_SHARE = 0.55  # with smaller pieces than this, the artist has asked for a shuffle
_MOST_WRAPPED = 1.1  # the tile's area over the photo's; beyond it, a wrapped strip would stand twice
_VARIETY = 0.72  # two strips are taken even where one piece would have this much of their faults
_MENDING = ((0.6, 0.1), (0.42, 0.15), (0.28, 0.15))  # a window's share, and tries for each first piece
_CAMERA_SIDE, _NARROWED_SHARE = 600, 0.5
_MOST_PIECES, _STAGE_PIECES = 100, 36


def _piece_count(shape: Shape, window: Shape) -> float:
    return math.prod(shape) / (math.prod(window) * STEP**2)


@dataclass(frozen=True)
class _Tiler:
    """What all the plans for one tile share."""

    search: Search
    composite: Composite
    shape: Shape  # of a window, in coarse pixels
    rng: np.random.Generator
    slot_at: Callable[[Corner, Shape], Slot] = Slot.at
    bends: bool = True

    @classmethod
    def of(
        cls, photo: Photo, composite: Composite, window: Shape, factor: int, rng: np.random.Generator
    ) -> "_Tiler":
        shape = tuple(side // factor for side in window)
        return cls(Search(Source.of(photo, factor)), composite, shape, rng, bends=not photo.is_crisp)

    @property
    def source(self) -> Source:
        return self.search.source

    @property
    def free(self) -> Array:
        return any_in_block(self.composite.free, self.source.factor)

    @property
    def demand(self) -> float:
        """The tile's area over the photo's."""
        return np.count_nonzero(self.composite.free) / np.count_nonzero(self.source.photo.usable)

    @property
    def oddness(self) -> float:
        return _ODDNESS / math.sqrt(math.prod(self.shape))

    def plan(self, layout: Placements, monitor: Monitor) -> Planner:
        free, area = self.free, math.prod(self.shape)
        quilt = Quilt.of(
            np.zeros((len(self.source.features), *free.shape), np.float32), np.zeros_like(free), free
        )
        reuse = _REUSE / math.sqrt(area) / min(max(1, self.demand / 0.8) ** 2, 12)
        is_wrapped = layout[0][1] is not None
        usage = Usage(self.source, reuse, self.oddness, np.inf if is_wrapped else _LARGEST_PIECE * area)
        planner = Planner(
            self.search, usage, quilt, self.rng, self.slot_at, self.bends, 10 if len(layout) < 40 else 6
        )
        for done, (corner, middle) in enumerate(layout):
            monitor.progress(0.9 * done / len(layout))
            planner.place(corner, self.shape, middle)
        fill_bare(planner, shrunk(self.shape, 0.55), monitor.part(0.9, 1))
        return planner

    def finish(self, planner: Planner, mends: bool, monitor: Monitor) -> Planes:
        count = len(planner.pieces)
        for at, (share, tries) in enumerate(_MENDING if mends else ()):
            part = monitor.part(0.1 * at, 0.1 * (at + 1))
            mend(
                planner,
                shrunk(self.shape, share),
                round(tries * count + 2 * min(1, self.source.factor * self.shape[0] / 700)),
                part,
                twins=self.demand < 1,
            )
        stitch(self.composite, self.source, planner.pieces, self.bends, monitor.part(0.3, 1))
        return self.composite.planes


def _faults(planner: Planner) -> float:
    """A tile is as good as its worst seams."""
    seam_costs = broad_blur(planner.quilt.seam_costs, 4)
    twins = planner.usage.twins().sum() / seam_costs.size
    return float(np.mean(seam_costs**4) ** 0.25 + 3 * twins)


def _best_plan(tiler: _Tiler, may_wrap: bool, monitor: Monitor) -> Planner:
    wrapping = Wrapping(tiler.source, tiler.free.shape, tiler.shape)
    if not may_wrap or not wrapping.axes or tiler.demand > _MOST_WRAPPED:
        return tiler.plan(grid_layout(tiler.free.shape, tiler.shape), monitor)
    slides = [None, 0, 1] if len(wrapping.axes) == 2 else [None]
    plans, faults = [], []
    for at, sliding in enumerate(slides):
        layout = wrapping.layout(sliding, tiler.oddness, tiler.rng)
        plans.append(tiler.plan(layout, monitor.part(at / len(slides), (at + 1) / len(slides))))
        faults.append(_faults(plans[-1]) * (1 if sliding is None else _VARIETY))
    return plans[int(np.argmin(faults))]


def _window(photo: Photo, shape: Shape, share: float) -> Shape:
    sides = [share * side for side in photo.usable.shape]
    axis = photo.pattern.row_axis if photo.pattern else None
    if axis is not None and photo.wraps[axis] and share >= _WRAPPED_SHARE:
        sides[axis] = photo.usable.shape[axis]  # so that a window reaches from one joint to another
    wanted = tuple(int(min(side, _TILE_SHARE * tile)) for side, tile in zip(sides, shape, strict=True))
    return roomy_shape(photo.usable, wanted)


def _averaged(make: Callable[[Shape], Planes], shape: Shape) -> Planes:
    """A tile too small for pieces, as the block means of a larger one."""
    down, across = (-(-_SMALLEST_TILE // side) for side in shape)
    planes = make((shape[0] * down, shape[1] * across))
    return planes.reshape(len(planes), shape[0], down, shape[1], across).mean((2, 4))


def _in_two_stages(
    photo: Photo, shape: Shape, share: float, rng: np.random.Generator, monitor: Monitor
) -> Planes:
    """A small tile first, and then large pieces of that, which leaves far fewer seams to plan."""
    lengths = (round(side * STEP * math.sqrt(_STAGE_PIECES)) for side in _window(photo, shape, share))
    stage = tuple(map(min, lengths, shape))
    planes = cover(photo, stage, share, rng, monitor.part(0, 0.4))
    larger = replace(photo, planes=planes, usable=np.ones(stage, bool), wraps=(True, True))
    return cover(larger, shape, 0.6, rng, monitor.part(0.4, 1))


def _upright(photo: Photo, shape: Shape, share: float, rng: np.random.Generator) -> _Tiler:
    window = _window(photo, shape, share)
    factor = plan_factor(window, photo.usable.shape)
    return _Tiler.of(photo, Composite.empty(len(photo.planes), shape), window, factor, rng)


def cover(photo: Photo, shape: Shape, share: float, rng: np.random.Generator, monitor: Monitor) -> Planes:
    """A tile of upright pieces, whose sides are about this share of the photo's."""
    if min(shape) < _SMALLEST_TILE:
        return _averaged(lambda larger: cover(photo, larger, share, rng, monitor), shape)
    photo = fitted_to_tile(photo, shape)
    if not photo.pattern and _piece_count(shape, _window(photo, shape, share)) > _MOST_PIECES:
        return _in_two_stages(photo, shape, share, rng, monitor)
    tone = Tone.if_strong(photo)
    if tone:
        photo = replace(photo, planes=tone.removed(photo.planes))
    tiler = _upright(photo, shape, share, rng)
    if photo.pattern:
        kept = uncreased_part(tiler.source)
    else:
        kept = tiler.source.uniform_part() if min(photo.usable.shape) >= _CAMERA_SIDE else None
    if kept is not None:
        share = min(share, _NARROWED_SHARE)
        tiler = _upright(replace(photo, usable=kept), shape, share, rng)
    tiler = replace(tiler, slot_at=in_phase(tiler.source))
    planner = _best_plan(tiler, share >= _WRAPPED_SHARE, monitor.part(0, 0.35))
    planes = tiler.finish(planner, True, monitor.part(0.35, 1))
    relay_bricks(planes, tiler.composite.free, tiler.source, rng)
    return tone.rearranged(tiler.source, planner.quilt.origins, shape).restored(planes) if tone else planes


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
    if min(shape) < _SMALLEST_TILE:
        return cover(photo, shape, 0.5, rng, monitor)
    side = min(side, int(_TILE_SHARE * min(shape)))
    window = shrunk(roomy_shape(photo.usable, (int(1.45 * side),) * 2), 1 / 1.45)
    factor = plan_factor(window, photo.usable.shape)
    tiler = _Tiler.of(photo, Composite.empty(len(photo.planes), shape), window, factor, rng)
    turning = Turning.of(tiler.source, directions, target, tiler.shape[0], rng)
    tiler = replace(tiler, slot_at=turning.slot_at, bends=target is None)
    planner = tiler.plan(grid_layout(tiler.free.shape, tiler.shape), monitor.part(0, 0.5))
    return tiler.finish(planner, target is None, monitor.part(0.5, 1))


def _fitted_sideways(photo: Photo, width: int) -> Photo:
    """For a trim, which keeps its height, and whose layers place its pieces up and down."""
    pattern = photo.pattern
    if not pattern or not pattern.cell[1]:
        return replace(photo, pattern=None)
    upright = replace(pattern, cell=(0, pattern.cell[1]), basis=None)
    return fitted_to_tile(replace(photo, pattern=upright), (0, width), keeps_height=True)


def cover_strip(
    photo: Photo, shape: Shape, share: float, rng: np.random.Generator, monitor: Monitor
) -> Planes:
    """A picture that tiles sideways only, and has the photo's top at its top and its bottom at its bottom."""
    if min(shape) < _SMALLEST_TILE:
        return _averaged(lambda larger: cover_strip(photo, larger, share, rng, monitor), shape)
    photo = _fitted_sideways(photo, shape[1])
    window = _window(photo, shape, share)
    factor = plan_factor(window, photo.usable.shape)
    margins = [(MARGIN * factor,) * 2, (0, 0)]
    planes, usable = (
        np.pad(photo.planes, [(0, 0), *margins], "reflect"),
        np.pad(photo.usable, margins, "reflect"),
    )
    photo = replace(photo, planes=planes, usable=usable, wraps=(False, photo.wraps[1]))
    count = -(-shape[0] // factor)
    composite = Composite.empty(len(planes), ((count + 2 * MARGIN + 2) * factor, shape[1]))
    composite.free[shape[0] :] = False
    tiler = _Tiler.of(photo, composite, window, factor, rng)
    tiler = replace(
        tiler, slot_at=in_phase(tiler.source, Layers.of(tiler.source, count, len(tiler.free)).slot_at)
    )
    tops = [top - 1 for top in window_starts(count, tiler.shape[0], 2)]
    lefts = sorted({left for (_, left), _ in grid_layout(tiler.free.shape, tiler.shape)})
    layout: Placements = [((top, left), None) for top in (tops[0], tops[-1], *tops[1:-1]) for left in lefts]
    planner = tiler.plan(layout, monitor.part(0, 0.35))
    return tiler.finish(planner, True, monitor.part(0.35, 1))[:, : shape[0]]
