"""A long fade along the grain. Any cut across fibres shows, because their ends line up on it."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Field, Plane, Planes
from ...transforms.masks import eroded
from ...transforms.smoothing import binomial_blur, broad_blur
from .pose import nearest, places

_STREAKED = (0.3, 0.45)  # the coherence at which long streaks begin to fade, and at which they wholly do
_FIBROUS = (0.55, 0.67)  # and the same for all detail, which in a brick wall would leave ghosts
_FADE_STRIDES = (1, 2, 4, 8, 16, 20, 11, 3)  # coarse pixels, in a window of `_USUAL_WINDOW`
_STREAK_STRIDES = (1, 2, 4, 6)
_RIM_STRIDES = (1, 2, 4, 8, 12)
_USUAL_WINDOW = 160
_ROOM = 20  # coarse pixels over which a picture may fade in from where it ends
_MIRRORED = 0.3
_TWO_TONED = 2.0  # the kurtosis below which stripes are too crisp to fade


def _ramp(values: Plane, limits: tuple[float, float]) -> Plane:
    return np.clip((values - limits[0]) / (limits[1] - limits[0]), 0, 1)


def grain_of(leads: Planes, valid: Array) -> tuple[Plane, Field]:
    """How well the lines of all these pictures agree, from 0 to 1, and the direction that they run in."""
    down, right = np.gradient(binomial_blur(leads) - broad_blur(leads, 6), axis=(1, 2)) * valid
    products = np.array([(right * right).sum(0), (down * down).sum(0), (right * down).sum(0)])
    # Far from any valid pixel, the grain of the whole picture decides.
    xx, yy, xy = broad_blur(products, 8) + np.float32(0.02) * products.mean((1, 2), keepdims=True)
    tensor = yy - xx - 2j * xy
    return np.abs(tensor) / (xx + yy + np.float32(1e-7)), np.exp(0.5j * np.angle(tensor)).astype(np.complex64)


def has_grain(lead: Plane, usable: Array) -> bool:
    values = lead[usable] - lead[usable].mean()
    if np.mean(values**4) <= _TWO_TONED * np.mean(values**2) ** 2:
        return False
    return bool(np.quantile(grain_of(lead[None], eroded(usable, 2))[0][usable], 0.7) > _FIBROUS[0])


def _blurred_along(planes: Planes, steps: Field, strides: tuple[int, ...]) -> Planes:
    """Line integral convolution, by weights 1, 2, 1 at each stride in turn."""
    height, width = steps.shape
    here = places(steps.shape)
    for stride in strides:
        total = planes + planes
        for sign in (1, -1):
            rows, columns = nearest(here + sign * stride * steps)
            indices = rows.clip(0, height - 1) * width + columns.clip(0, width - 1)
            total += planes.reshape(len(planes), -1).take(indices, 1)
        planes = total * np.float32(0.25)
    return planes


def _depth(valid: Array, steps: int) -> Plane:
    """Rises from 0 at the border of an area to 1 within it."""
    depth = np.zeros(valid.shape, np.float32)
    for _ in range(steps):
        valid = eroded(valid)
        depth += valid
    return depth / np.float32(steps)


@dataclass(frozen=True)
class Fade:
    """On the coarse grid."""

    share: Plane  # of the new piece
    streaked: Plane  # how far long streaks follow `share` instead of the cut
    fibrous: Plane  # and how far all detail does
    along: Field

    @classmethod
    def plan(cls, leads: Planes, taken: Array, old_valid: Array, new_valid: Array, mirrored: Array) -> "Fade":
        """Beyond the photo the piece is `mirrored`, which counts for less."""
        coherence, along = grain_of(leads, eroded(old_valid & new_valid, 3))
        streaked = _ramp(coherence, _STREAKED)
        size = min(1.0, np.sqrt(taken.size) / _USUAL_WINDOW * 1.4)
        start = binomial_blur(taken[None].astype(np.float32))
        share = binomial_blur(_blurred_along(start, along * streaked * np.float32(size), _FADE_STRIDES)[0])
        room = max(2, round(_ROOM * size))
        new_depth, mirrored_depth = (
            _depth(np.pad(part[1:-1, 1:-1], 1), room) for part in (new_valid, mirrored)
        )
        old_depth = _depth(old_valid, room)
        new = share * new_depth + _MIRRORED * mirrored_depth * np.maximum(share, 1 - old_depth) ** 2
        old = (1 - share) * old_depth
        share = (new + np.float32(1e-4) * start[0]) / (new + old + np.float32(1e-4))
        return cls(share, streaked, _ramp(coherence, _FIBROUS), along)

    def carried_on(self, rows: Array, columns: Array, values: Array) -> Planes:
        """Values at these coarse pixels of a rim, drawn out along the grain until they have faded."""
        pixels = rows * self.share.shape[1] + columns
        sums = np.array(
            [np.bincount(pixels, part, self.share.size) for part in (*values, np.ones(len(rows)))]
        )
        sums = _blurred_along(
            sums.astype(np.float32).reshape(-1, *self.share.shape), self.along, _RIM_STRIDES
        )
        return sums[:-1] * (self.streaked / np.maximum(sums[-1], np.quantile(sums[-1].take(pixels), 0.3)))

    def streaks(self, difference: Planes) -> Planes:
        """The part of a coarse picture that runs along the grain."""
        return _blurred_along(difference, self.along, _STREAK_STRIDES) * self.streaked
