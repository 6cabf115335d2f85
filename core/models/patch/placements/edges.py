"""A band along the photo's own edges, remade so that the photo tiles."""

from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Array, Shape
from ....monitor import Monitor
from ....photo.photo import Photo
from ....transforms.blocks import any_in_block
from ....transforms.tone import Tone
from .. import parameters as tuning
from ..blend import Composite
from ..cover import Cover
from ..planner import Prices
from ..slot import Quilt, Slot
from ..source import Source, plan_factor, shrunk
from .sheet import Round, Sheet, in_phase, window_starts


def _near_edges(shape: Shape, axes: list[int], depth: int) -> Array:
    near = np.zeros(shape, bool)
    for axis in axes:
        lines = near.swapaxes(0, axis)
        lines[:depth] = lines[-depth:] = True
    return near


@dataclass(frozen=True)
class Edges:
    axes: list[int]  # along which the photo is to tile
    band: int  # No pixel further than this from their edges changes.

    def _meeting_in_joints(self, photo: Photo) -> Photo:
        """Uneven rows cannot shift across themselves, but a photo from joint to joint tiles that way."""
        pattern = photo.pattern
        if not pattern or not pattern.joints or pattern.row_axis not in self.axes:
            return photo
        axis = pattern.row_axis or 0
        if pattern.joints[-1] - pattern.joints[0] < photo.shape[axis] - 2:
            return replace(photo, pattern=None)
        return replace(photo, wraps=(photo.wraps[0], True) if axis else (True, photo.wraps[1]))

    def canvases(self, photo: Photo, rng: np.random.Generator, monitor: Monitor) -> list[Sheet]:
        photo, shape = self._meeting_in_joints(photo), photo.shape
        open_axes = [axis for axis in self.axes if not photo.wraps[axis]]
        width, tone = tuning.edge_tone_width * min(shape), Tone.none()
        if not photo.is_crisp:
            tone = Tone.of(photo.planes, photo.usable, photo.lit, width, fits=1)
        detail = tone.removed(photo.planes)
        window = 2 * self.band, max(2 * self.band, int(tuning.edge_piece * min(shape)))
        source = Source.of(replace(photo, planes=detail), plan_factor(window, shape))
        bare = _near_edges(shape, open_axes, max(1, int(tuning.edge_gap * self.band)))
        free = _near_edges(shape, self.axes, self.band)
        coarse_bare, coarse_free = any_in_block(bare, source.factor), any_in_block(free, source.factor)
        quilt = Quilt.of(source.described.copy(), ~coarse_bare, coarse_free)

        def finish(cover: Cover) -> Cover:
            if not photo.is_crisp:
                tone.join_edges(self.axes, self.band)
            planes = tone.restore(cover.planes)
            np.copyto(planes, photo.planes, where=~free)
            return Cover(planes, None)

        across, along = source.coarse(window)
        first = [
            Slot.around(start, 0, (along, across)) if axis else Slot.around(0, start, (across, along))
            for axis in open_axes
            for start in window_starts(quilt.free.shape[1 - axis], along)
        ]
        prices = Prices(tuning.repair_reuse_price / along, tuning.oddity_price / along, first_uses=1)
        square, count = (across, across), len(self.axes)
        mending = [Round(shrunk(square, share), tries * count) for share, tries in tuning.edge_mending]
        composite = Composite(detail.copy(), ~bare, free)
        sheet = Sheet(source, prices, quilt, composite, first, mending[0].window, mending, finish)
        return [replace(sheet, rules=[in_phase(source)], bricks_rng=rng if count == 2 else None)]
