"""Pieces in holes whose surroundings must not change, so that no cut can hide the rim."""

from dataclasses import replace

import numpy as np

from ...arrays import Array, Planes
from ...monitor import Monitor
from ...transforms.blocks import any_in_block
from ...transforms.masks import dilated, eroded
from .composite import Composite
from .mending import fill_bare, mend, shrunk
from .planner import Planner
from .quilt import Quilt
from .search import Search
from .sizes import plan_factor, roomy_shape
from .source import Photo, Source
from .stitching import stitch
from .tone import Tone
from .usage import Usage

_WINDOW = 1.7  # times the width of the widest hole
_SMALLEST_SIDE = 28
_REUSE = 1.5
_MENDING = (0.45, 0.27, 0.16)  # windows, as shares of the first
_MOST_TRIES = 16  # of each size
_EXPOSURE, _TINT = 0.3, 0.06  # how far a second picture is brought to the tone of the first, as logarithms


def _width(holes: Array) -> int:
    """Of the largest circle that fits in a hole, roughly."""
    block = max(1, int(np.sqrt(np.count_nonzero(holes))) // 24)
    inner, steps = ~any_in_block(~holes, block), 0
    while inner.any() and steps < max(inner.shape):
        inner = eroded(inner, 2)
        steps += 2
    return 2 * block * max(1, steps)


def _toned_like(other: Photo, around: Array) -> Photo:
    """A second picture with a slight difference in exposure and tint undone. It keeps its own colours."""
    means = [np.abs(pixels).mean(1) + 0.05 for pixels in (around, other.planes[:, other.usable])]
    gains = np.log(means[0] / means[1])
    exposure = gains.mean()
    gains = np.clip(exposure, -_EXPOSURE, _EXPOSURE) + np.clip(gains - exposure, -_TINT, _TINT)
    return replace(other, planes=other.planes * np.exp(gains)[:, None, None].astype(np.float32))


def _fill(composite: Composite, photo: Photo, width: int, rng: np.random.Generator, monitor: Monitor) -> None:
    side = min(max(_SMALLEST_SIDE, int(_WINDOW * width)), int(0.8 * min(composite.free.shape)))
    window = roomy_shape(photo.usable, tuple(min(side, int(0.7 * length)) for length in photo.usable.shape))
    factor = plan_factor(window, photo.usable.shape)
    source = Source.of(photo, factor)
    free = any_in_block(composite.free, factor)
    if photo.is_foreign:
        features = source.describer.describe(composite.planes)
    else:
        spare = [(0, whole - part) for whole, part in zip(free.shape, source.extent, strict=True)]
        features = np.pad(source.described, [(0, 0), *spare], "edge")
    quilt = Quilt.of(features, ~any_in_block(~composite.filled, factor), free)
    shape = tuple(length // factor for length in window)
    planner = Planner(
        Search(source), Usage(source, _REUSE / max(shape), 0, np.inf), quilt, rng, bends=not photo.is_crisp
    )
    planner.usage.uses += source.usable  # all of it shows already, so striking features cost most
    fill_bare(planner, shape, monitor.part(0, 0.2))
    rim = np.count_nonzero(dilated(free) & ~free)
    for at, share in enumerate(_MENDING):
        small = shrunk(shape, share)
        if min(small) >= 10:
            tries = min(_MOST_TRIES, int(rim / (0.7 * min(small))))
            mend(planner, small, tries, monitor.part(0.2 + 0.15 * at, 0.35 + 0.15 * at))
    stitch(composite, source, planner.pieces, planner.bends, monitor.part(0.7, 1))


def fill_holes(
    picture: Photo, holes: Array, rng: np.random.Generator, monitor: Monitor, other: Photo | None = None
) -> Planes:
    """The picture with its holes filled from its own usable pixels, or from those of `other`."""
    width, planes = _width(holes), picture.planes
    tone = (
        Tone.none() if other or picture.is_crisp else Tone.around_holes(picture, ~holes, max(16, width / 4))
    )
    detail = tone.removed(planes)
    detail[:, holes] = detail[:, dilated(holes, 4) & ~holes].mean(1, keepdims=True)
    photo = replace(other, is_foreign=True) if other else replace(picture, planes=detail)
    if other and not other.is_crisp:
        photo = _toned_like(photo, planes[:, dilated(holes, 8) & ~holes])

    # A margin that is neither filled nor free keeps the picture's opposite edges apart.
    margins = [(0, max(8, width // 2))] * 2
    composite = Composite(
        np.pad(detail, [(0, 0), *margins], "edge"), np.pad(~holes, margins), np.pad(holes, margins)
    )
    _fill(composite, photo, width, rng, monitor)
    filled = composite.planes[:, : holes.shape[0], : holes.shape[1]]
    return np.where(holes, tone.restore(filled), planes)
