"""Making a photo tile by remaking a band along its edges."""

from dataclasses import replace

import numpy as np

from ...arrays import Array, Planes
from ...monitor import Monitor
from ...transforms.blocks import any_in_block
from .bricklaying import relay_bricks
from .composite import Composite
from .mending import SMALLEST_WINDOW, fill_bare, mend, shrunk
from .planner import Planner
from .quilt import Quilt
from .repeats import in_phase
from .search import Search
from .sizes import plan_factor
from .slot import BAND_SHARE
from .source import Photo, Source
from .stitching import stitch
from .tone import Tone
from .usage import Usage
from .wrapping import window_starts

_LENGTH = 0.6  # of a piece along the edge, as a share of the photo's short side
_REUSE, _ODDNESS = 1.5, 6.0
_MENDING = (0.75, 0.5)  # windows, as shares of twice the band


def _from_edge(length: int) -> Array:
    return np.minimum(np.arange(length), np.arange(length)[::-1])


def _near_edges(shape: tuple[int, ...], axes: list[int], depth: int) -> Array:
    near = np.zeros(shape, bool)
    for axis in axes:
        near |= np.expand_dims(_from_edge(shape[axis]) < depth, 1 - axis)
    return near


def _join(planes: Planes, axes: list[int], band: int) -> None:
    """Lead each pair of edges of smooth planes to their mean, across the whole band."""
    ramp = (1 - (np.arange(band, dtype=np.float32)[:, None] + 0.5) / band) ** 1.3
    for axis in axes:
        rows = np.moveaxis(planes, axis + 1, 1)
        half_step = (rows[:, -1:] - rows[:, :1]) / 2
        rows[:, :band] += half_step * ramp
        rows[:, -band:] -= half_step * ramp[::-1]


def _meeting_in_joints(photo: Photo, axes: list[int]) -> Photo:
    """Uneven rows cannot shift across themselves, but a photo from joint to joint tiles that way."""
    pattern = photo.pattern
    if not pattern or not pattern.joints or pattern.row_axis not in axes:
        return photo
    axis = pattern.row_axis or 0
    if pattern.joints[-1] - pattern.joints[0] < photo.usable.shape[axis] - 2:
        return replace(photo, pattern=None)
    return replace(photo, wraps=(photo.wraps[0], True) if axis else (True, photo.wraps[1]))


def close_edges(
    photo: Photo, axes: list[int], band: int, rng: np.random.Generator, monitor: Monitor
) -> Planes:
    """The photo, tiling along these axes. No pixel further than `band` from their edges changes."""
    photo, shape = _meeting_in_joints(photo, axes), photo.usable.shape
    open_axes = [axis for axis in axes if not photo.wraps[axis]]
    tone = Tone.none() if photo.is_crisp else Tone.of_shading(photo, min(shape) / 7)
    detail = tone.removed(photo.planes)
    length = max(2 * band, int(_LENGTH * min(shape)))
    factor = plan_factor((2 * band, length), shape)
    source = Source.of(replace(photo, planes=detail), factor)
    bare = _near_edges(shape, open_axes, max(1, band // 8))
    composite = Composite(detail.copy(), ~bare, _near_edges(shape, axes, band))

    features = source.described.copy()
    quilt = Quilt.of(features, ~any_in_block(~composite.filled, factor), any_in_block(composite.free, factor))
    across, along = (max(SMALLEST_WINDOW, side // factor) for side in (2 * band, length))
    usage = Usage(source, _REUSE / along, _ODDNESS / along, np.inf)
    usage.uses += source.usable  # all of it shows already, so striking features cost most
    planner = Planner(Search(source), usage, quilt, rng, in_phase(source), bends=not photo.is_crisp)
    for at, axis in enumerate(open_axes):
        for start in window_starts(quilt.free.shape[1 - axis], along, int(BAND_SHARE * along)):
            corner = [start - along // 2, start - along // 2]
            corner[axis] = -(across // 2)
            planner.place((corner[0], corner[1]), (along, across) if axis else (across, along))
        monitor.progress(0.3 * (at + 1) / len(open_axes))
    fill_bare(planner, shrunk((across, across), 0.75), Monitor())
    for at, share in enumerate(_MENDING):
        mend(
            planner,
            shrunk((across, across), share),
            3 * len(axes),
            monitor.part(0.3 + 0.1 * at, 0.4 + 0.1 * at),
        )
    stitch(composite, source, planner.pieces, planner.bends, monitor.part(0.5, 1))
    if len(axes) == 2:
        relay_bricks(composite.planes, composite.free, source, rng)
    if not photo.is_crisp:
        _join(tone.mean, axes, band)
        _join(tone.contrast[None], axes, band)
    planes = tone.restore(composite.planes)
    np.copyto(planes, photo.planes, where=~composite.free)
    return planes
