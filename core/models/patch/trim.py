"""Covering a trim, which tiles sideways only."""

from dataclasses import replace

import numpy as np

from ...arrays import Planes, Shape
from ...monitor import Monitor
from .composite import Composite
from .layers import MARGIN, Layers
from .repeats import fitted_to_tile, in_phase
from .sizes import plan_factor
from .source import Photo
from .tiler import SMALLEST_TILE, Tiler, averaged_from_larger, window_for
from .wrapping import Placements, grid_placements, window_starts


def _fitted_sideways(photo: Photo, width: int) -> Photo:
    """For a trim, which keeps its height, and whose layers place its pieces up and down."""
    pattern = photo.pattern
    if not pattern or not pattern.cell[1]:
        return replace(photo, pattern=None)
    upright = replace(pattern, cell=(0, pattern.cell[1]), basis=None)
    return fitted_to_tile(replace(photo, pattern=upright), (0, width), keeps_height=True)


def cover_trim(
    photo: Photo, shape: Shape, share: float, rng: np.random.Generator, monitor: Monitor
) -> Planes:
    """A picture that tiles sideways only, and has the photo's top at its top and its bottom at its bottom."""
    if min(shape) < SMALLEST_TILE:
        return averaged_from_larger(lambda larger: cover_trim(photo, larger, share, rng, monitor), shape)
    photo = _fitted_sideways(photo, shape[1])
    window = window_for(photo, shape, share)
    factor = plan_factor(window, photo.usable.shape)
    margins = [(MARGIN * factor,) * 2, (0, 0)]
    planes = np.pad(photo.planes, [(0, 0), *margins], "reflect")
    usable = np.pad(photo.usable, margins, "reflect")
    photo = replace(photo, planes=planes, usable=usable, wraps=(False, photo.wraps[1]))
    count = -(-shape[0] // factor)
    composite = Composite.empty(len(planes), ((count + 2 * MARGIN + 2) * factor, shape[1]))
    composite.free[shape[0] :] = False
    tiler = Tiler.of(photo, composite, window, factor, rng)
    layers = Layers.of(tiler.source, count, len(tiler.free))
    tiler = replace(tiler, slot_at=in_phase(tiler.source, layers.slot_at))
    tops = [top - 1 for top in window_starts(count, tiler.shape[0], 2)]
    lefts = sorted({left for (_, left), _ in grid_placements(tiler.free.shape, tiler.shape)})
    placements: Placements = [
        ((top, left), None) for top in (tops[0], tops[-1], *tops[1:-1]) for left in lefts
    ]
    planner = tiler.plan(placements, monitor.part(0, 0.35))
    return tiler.finish(planner, True, monitor.part(0.35, 1))[:, : shape[0]]
