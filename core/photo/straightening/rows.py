"""Rows without a second repeat: old walls, and planks of uneven width."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...arrays import Array, Plane
from ...transforms.smoothing import binomial_blur, broad_blur
from .sketch import Sketch, centred, dot

_SHORTEST = 5.5
_LEAST_SHARE, _LEAST_LIKENESS = 0.12, 0.5
_PARTS = 8  # along a joint, in nearly all of which it must show
_JOINT_DEPTH, _STANDS_OUT = 0.9, 3.5  # in the sketch's units, and times the depth of other rows


@dataclass(frozen=True)
class Profile:
    """The mean across each pixel of the rows' direction."""

    values: Array
    counts: Array
    share: float  # of the sketch's variance

    @classmethod
    def of(cls, sketch: Sketch, normal: complex) -> "Profile":
        heights = dot(normal, centred(sketch.shape))
        bins = np.rint(heights - heights.min()).astype(np.intp).ravel()
        counts = np.bincount(bins, sketch.weight.ravel())
        values = np.bincount(bins, sketch.detail.ravel()) / np.maximum(counts, 0.4 * counts.max())
        return cls(values, counts, float((values**2 * counts).sum() / ((sketch.detail**2).sum() + 1e-9)))

    def period(self, fewest_rows: float) -> float | None:
        """The shortest at which it repeats, and repeats again."""
        length = int(np.count_nonzero(self.counts > 0.3 * self.counts.max()))
        spectrum = np.abs(np.fft.rfft(self.values, 2 * len(self.values))) ** 2
        alike = np.fft.irfft(spectrum)[:length] / (length - np.arange(length))
        alike /= alike[0] + 1e-12
        lags = np.arange(2, int(length / fewest_rows) + 1)
        lags = lags[(alike[lags] > alike[lags - 1]) & (alike[lags] >= alike[lags + 1])]
        if not len(lags) or alike[lags].max() < _LEAST_LIKENESS or self.share < _LEAST_SHARE:
            return None
        lag = int(lags[alike[lags] > 0.7 * alike[lags].max()][0])
        curvature = 2 * alike[lag] - alike[lag - 1] - alike[lag + 1]
        period = lag + (alike[lag + 1] - alike[lag - 1]) / (2 * curvature)
        repeats_again = period >= _SHORTEST and alike[round(2 * period)] > 0.7 * _LEAST_LIKENESS
        return float(period) if repeats_again else None

    def joints(self, period: float) -> Array:
        """The middles of the lines that stand out most, about a period apart."""
        smooth = broad_blur(self.values[None].astype(np.float32), period / 20)[0]
        smooth *= np.sign(np.mean(smooth**3))
        reach = int(0.6 * period)
        highest = sliding_window_view(np.pad(smooth, reach), 2 * reach + 1).max(1)
        return np.flatnonzero((smooth == highest)[1:-1] & (smooth[1:-1] > 0.3 * smooth.max())) + 1


def sharpest_normal(sketch: Sketch, rough: complex) -> complex:
    """The direction across the rows, to a fraction of a degree."""
    normal = rough / abs(rough)
    for step in (0.006, 0.002):
        tries = [normal * np.exp(1j * step * turn) for turn in (0, -1, 1)]
        normal = max(tries, key=lambda one: np.mean(np.diff(Profile.of(sketch, one).values) ** 2))
    return complex(normal)


def cross_joint_lean(level: Plane) -> float:
    """How far the joints across level rows lean: columns for each row down."""
    down, right = np.gradient(binomial_blur(level - level.mean(1, keepdims=True)))
    steep = np.abs(right) > 1.6 * np.abs(down)
    leans, weights = -down[steep] / right[steep], right[steep] ** 4
    if not len(leans):
        return 0.0
    order = np.argsort(leans)
    ranks = np.searchsorted(weights[order].cumsum(), np.array([0.3, 0.5, 0.7]) * weights.sum())
    low, middle, high = leans[order][ranks]
    return float(middle) if high - low < 0.16 and abs(middle) > 0.03 else 0.0


def find_joints(level: Sketch) -> Array:
    """The rows of thin lines that run all the way across, if there are enough to be planks."""
    parts = np.array_split(np.arange(level.shape[1]), _PARTS)
    means = np.array([level.detail[:, part].mean(1) for part in parts]).T
    is_seen = np.array([level.weight[:, part].mean(1) > 0.7 for part in parts]).T
    beside = [np.roll(means, shift, 0) for shift in (-3, 3)]
    best: Array = np.empty(0)
    for sign in (-1, 1):
        ridges = np.minimum(sign * (means - beside[0]), sign * (means - beside[1]))
        nearby = np.max([np.roll(ridges, shift, 0) for shift in (-1, 0, 1)], 0)
        shows = ((nearby > _JOINT_DEPTH / 2) & is_seen).sum(1) >= np.maximum(is_seen.sum(1) - 1, _PARTS // 2)
        depth = (ridges * is_seen).sum(1) / np.maximum(is_seen.sum(1), 1)
        is_deepest = depth >= np.max([np.roll(depth, shift) for shift in range(-5, 6)], 0)
        least_depth = max(_JOINT_DEPTH, _STANDS_OUT * np.abs(depth).mean())
        joints = np.flatnonzero(shows & is_deepest & (depth > least_depth))
        best = joints if len(joints) > len(best) else best
    gaps = np.diff(best)
    are_planks = len(gaps) >= 3 and gaps.sum() > 0.55 * len(means) and np.median(gaps) >= 12
    return best if are_planks else np.empty(0)
