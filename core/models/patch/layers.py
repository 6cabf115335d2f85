"""Slots for a trim, which tiles one way only and keeps the photo's layers in their order the other way."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, Shape
from ...transforms.blocks import padded_block_mean
from ...transforms.smoothing import broad_blur
from .quilt import Corner
from .slot import Slot
from .source import Source

MARGIN = 3  # coarse rows that are mirrored above and below the photo, so that its first and last are usable
_PINNED = 50  # for each pixel of outline and each row that a piece lies off its place
_PROFILE_WEIGHT, _DISTANCE_WEIGHT = 1.0, 0.3


def _source_rows(profile: Array, count: int) -> Array:
    """The photo's row for each of the result's. Rows are added or dropped where the photo changes least."""
    length = profile.shape[1]
    smooth = broad_blur(profile[:, :, None].repeat(8, 2), length / 16)[..., 0]
    slopes = np.abs(np.gradient(smooth, axis=1)).sum(0)
    calm = np.hanning(length + 2)[1:-1] / (slopes + 0.3 * slopes.mean() + 1e-9) ** 2
    calm /= calm.max()
    low, high = -200.0, 12.0
    for _ in range(40):
        rate = (low + high) / 2
        low, high = (rate, high) if np.exp(rate * calm).sum() < count else (low, rate)
    ends = np.exp(low * calm).cumsum()
    return np.searchsorted(ends * (count / ends[-1]), np.arange(count) + 0.5).clip(0, length - 1)


@dataclass(frozen=True)
class Layers:
    """For a result whose rows are the layers."""

    source: Source
    profile: Array  # (features, rows): the mean of each row of the source, margins included
    rows: Array  # the source's row for each of the result's
    grid_rows: int  # of the quilt, which has a gap below the result

    @classmethod
    def of(cls, source: Source, count: int, grid_rows: int) -> "Layers":
        means = padded_block_mean(source.photo.planes.mean(2, keepdims=True), source.factor)[..., 0]
        profile = np.einsum("fc,cr->fr", source.describer.axes, means)
        return cls(source, profile, MARGIN + _source_rows(profile[:, MARGIN:-MARGIN], count), grid_rows)

    def slot_at(self, corner: Corner, shape: Shape) -> Slot:
        count, length = len(self.rows), self.profile.shape[1]
        top = corner[0] % self.grid_rows
        top -= self.grid_rows if top + shape[0] // 2 >= (count + self.grid_rows) // 2 else 0
        top = int(np.clip(top, -MARGIN, count + MARGIN - shape[0]))
        own = np.arange(max(top, 0), min(top + shape[0], count))
        middles = np.arange(len(self.source.usable))
        shifts = middles - (top + shape[0] // 2)
        taken = (own + shifts[:, None]).clip(0, length - 1)
        misfits = (self.profile[:, taken] - self.profile[:, None, self.rows[own]]) ** 2
        prior = _PROFILE_WEIGHT * misfits.sum(0).mean(1)
        prior += _DISTANCE_WEIGHT * ((shifts - (self.rows[own] - own).mean()) / length) ** 2
        if top <= 0 or count == length - 2 * MARGIN:
            prior += _PINNED * np.abs(shifts - MARGIN)
        elif top + shape[0] >= count:
            prior += _PINNED * np.abs(shifts - (length - MARGIN - count))
        return replace(Slot.at((top, corner[1]), shape), prior=prior.astype(np.float32)[:, None])
