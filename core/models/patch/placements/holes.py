"""The holes in a picture. Their surroundings must not change, so no cut can hide the rim."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Array
from ....monitor import Monitor
from ....photo.photo import Photo
from ....transforms.blocks import any_in_block
from ....transforms.masks import dilated, eroded
from ....transforms.tone import Tone
from .. import parameters as tuning
from ..blend import Composite
from ..cover import Cover
from ..planner import Prices
from ..slot import Quilt
from ..source import Source, largest_usable_window, plan_factor, shrunk
from .sheet import Round, Sheet


def _widest(holes: Array) -> int:
    """Return roughly the width of the largest circle that fits in a hole."""
    block = max(1, int(np.sqrt(np.count_nonzero(holes))) // 24)
    inner, steps = ~any_in_block(~holes, block), 0
    while inner.any() and steps < max(inner.shape):
        inner = eroded(inner, 2)
        steps += 2
    return 2 * block * max(1, steps)


def _toned_like(other: Photo, around: Array) -> Photo:
    """Undo a slight difference in exposure and tint between a second picture and these pixels."""
    means = [np.abs(pixels).mean(1) + 0.05 for pixels in (around, other.planes[:, other.usable])]
    gains = np.log(means[0] / means[1])
    exposure = np.clip(gains.mean(), -tuning.foreign_exposure, tuning.foreign_exposure)
    tint = np.clip(gains - gains.mean(), -tuning.foreign_tint, tuning.foreign_tint)
    return replace(other, planes=other.planes * np.exp(exposure + tint)[:, None, None].astype(np.float32))


def _mending(window: tuple[int, ...], rim: int) -> Iterator[Round]:
    for share, tries in tuning.hole_mending:
        if min(small := shrunk(window, share)) >= tuning.least_hole_mending:
            yield Round(small, min(tuning.most_hole_tries, int(tries * rim / min(small))))


@dataclass(frozen=True)
class Holes:
    holes: Array
    other: Photo | None = None  # to take the pieces from, in place of the picture's own usable pixels

    def canvases(self, photo: Photo, rng: np.random.Generator, monitor: Monitor) -> list[Sheet]:
        holes, other, width, tone = self.holes, self.other, _widest(self.holes), Tone.none()
        if not other and not photo.is_crisp:
            tone_width = max(tuning.least_tone_width, tuning.hole_tone_width * width)
            tone = Tone.of(photo.planes, ~holes, photo.lit, tone_width, fits=2)
        detail = tone.removed(photo.planes)
        detail[:, holes] = detail[:, dilated(holes, 4) & ~holes].mean(1, keepdims=True)
        if other and not other.is_crisp:
            other = _toned_like(other, photo.planes[:, dilated(holes, 8) & ~holes])
        donor = other or replace(photo, planes=detail)

        # A margin that is neither filled nor free keeps the picture's opposite edges apart.
        margins = [(0, max(8, width // 2))] * 2
        planes = np.pad(detail, [(0, 0), *margins], "edge")
        composite = Composite(planes, np.pad(~holes, margins), np.pad(holes, margins))
        side = max(tuning.least_hole_window, int(tuning.hole_window * width))
        side = min(side, int(tuning.largest_window * min(composite.free.shape)))
        wanted = tuple(min(side, int(tuning.usual_piece_size * length)) for length in donor.shape)
        window = largest_usable_window(donor.usable, wanted)
        source = replace(Source.of(donor, plan_factor(window, donor.shape)), is_foreign=other is not None)
        free, window = any_in_block(composite.free, source.factor), source.coarse(window)
        if other:
            features = source.features_of(composite.planes)
        else:
            spare = [(0, whole - part) for whole, part in zip(free.shape, source.extent, strict=True)]
            features = np.pad(source.described, [(0, 0), *spare], "edge")
        quilt = Quilt.of(features, ~any_in_block(~composite.filled, source.factor), free)

        def finish(cover: Cover) -> Cover:
            filled = tone.restore(cover.planes[:, : holes.shape[0], : holes.shape[1]])
            return Cover(np.where(holes, filled, photo.planes), None)

        prices = Prices(tuning.repair_reuse_price / max(window), first_uses=1)
        mending = list(_mending(window, np.count_nonzero(dilated(free) & ~free)))
        return [Sheet(source, prices, quilt, composite, [], window, mending, finish)]
