"""A trim, which tiles sideways only, and keeps the photo's layers in their order from top to bottom."""

from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Array, Shape
from ....monitor import Monitor
from ....photo.photo import Photo
from ....transforms.blocks import padded_block_mean
from ....transforms.smoothing import broad_blur
from .. import parameters as tuning
from ..cover import Cover
from ..parameters import trim_margin
from ..slot import Slot
from ..source import Source, plan_factor
from .sheet import Sheet, in_phase, window_starts
from .tile import window_for


def _source_rows(profile: Array, count: int) -> Array:
    """Return the photo's row for each of the result's. Rows are added or dropped where it changes least."""
    length = profile.shape[1]
    smooth = broad_blur(profile[:, :, None].repeat(8, 2), length / 16)[..., 0]
    slopes = np.abs(np.gradient(smooth, axis=1)).sum(0)
    calm = np.hanning(length + 2)[1:-1] / (slopes + 0.3 * slopes.mean() + 1e-9) ** 2
    calm /= calm.max()
    # Each row is stretched by exp(rate * calm), and bisection finds the rate that gives the count.
    low, high = -200.0, 12.0
    for _ in range(40):
        rate = (low + high) / 2
        low, high = (rate, high) if np.exp(rate * calm).sum() < count else (low, rate)
    ends = np.exp(low * calm).cumsum()
    return np.searchsorted(ends * (count / ends[-1]), np.arange(count) + 0.5).clip(0, length - 1)


@dataclass(frozen=True)
class _Layers:
    source: Source
    profile: Array  # (features, rows): the mean of each row of the source, margins included
    rows: Array  # the source's row for each of the result's
    grid_rows: int  # of the quilt, which has a gap below the result

    @classmethod
    def of(cls, source: Source, count: int, grid_rows: int) -> "_Layers":
        means = padded_block_mean(source.photo.planes.mean(2, keepdims=True), source.factor)[..., 0]
        profile = np.einsum("fc,cr->fr", source.describer.axes, means)
        rows = trim_margin + _source_rows(profile[:, trim_margin:-trim_margin], count)
        return cls(source, profile, rows, grid_rows)

    def rule(self, slot: Slot) -> Slot:
        """Move a slot within the trim, and price each row of the source by how well its layers fit there."""
        count, length, height = len(self.rows), self.profile.shape[1], slot.shape[0]
        top = slot.corner[0] % self.grid_rows
        top -= self.grid_rows if top + height // 2 >= (count + self.grid_rows) // 2 else 0
        top = int(np.clip(top, -trim_margin, count + trim_margin - height))
        own = np.arange(max(top, 0), min(top + height, count))
        shifts = np.arange(len(self.source.usable)) - (top + height // 2)
        taken = (own + shifts[:, None]).clip(0, length - 1)
        prior = ((self.profile[:, taken] - self.profile[:, None, self.rows[own]]) ** 2).sum(0).mean(1)
        prior += tuning.layer_distance_cost * ((shifts - (self.rows[own] - own).mean()) / length) ** 2
        if top <= 0 or count == length - 2 * trim_margin:
            prior += tuning.pinned_cost * np.abs(shifts - trim_margin)
        elif top + height >= count:
            prior += tuning.pinned_cost * np.abs(shifts - (length - trim_margin - count))
        return replace(slot, corner=(top, slot.corner[1]), prior=prior.astype(np.float32)[:, None])


@dataclass(frozen=True)
class Trim:
    shape: Shape
    piece_size: float
    is_upright: bool = False  # It tiles up and down instead, as a post does.

    def canvases(self, photo: Photo, rng: np.random.Generator, monitor: Monitor) -> list[Sheet]:
        photo = photo.transposed if self.is_upright else photo
        height, width = self.shape[::-1] if self.is_upright else self.shape
        # The layers place pieces up and down, so a pattern counts only sideways.
        across = photo.pattern.cell[1] if photo.pattern else 0
        pattern = replace(photo.pattern, cell=(0, across), basis=None) if photo.pattern and across else None
        photo = replace(photo, pattern=pattern).fitted_to((0, width))
        window = window_for(photo, (height, width), self.piece_size)
        factor = plan_factor(window, photo.shape)
        rows = np.pad(np.arange(photo.shape[0]), trim_margin * factor, "reflect")
        photo = replace(photo.rearranged(lambda values: values.take(rows, -2)), wraps=(False, photo.wraps[1]))
        source, count = Source.of(photo, factor), -(-height // factor)
        window = source.coarse(window)
        whole = max(tuning.smallest_canvas, (count + 2 * trim_margin + 2) * factor)
        sheet = Sheet.blank(source, (whole, width), window, free_rows=height)

        def turned(values: Array) -> Array:
            return values[..., :height, :].swapaxes(-2, -1) if self.is_upright else values[..., :height, :]

        def finish(cover: Cover) -> Cover:
            made = sheet.finish(cover)
            return Cover(turned(made.planes), None if made.origins is None else turned(made.origins))

        top, *inner, bottom = (start - 1 for start in window_starts(count, window[0], 2))
        lefts = window_starts(sheet.quilt.free.shape[1], window[1])
        first = [Slot((row, left), window) for row in (top, bottom, *inner) for left in lefts]
        rules = [_Layers.of(source, count, len(sheet.quilt.free)).rule, in_phase(source)]
        return [replace(sheet, first=first, rules=rules, finish=finish)]
