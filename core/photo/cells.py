"""Stones, bricks and flakes as the cells of a network of joints, in whatever colour shows the joints best."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ..arrays import Array, Field, Plane, Planes
from ..parallel import parallel_map
from ..transforms.areas import middle
from ..transforms.blocks import enlarged, halved
from ..transforms.histogram import thinned
from ..transforms.masks import component_labels, dilated, hollows, opened
from ..transforms.smoothing import binomial_blur

_WIDEST_JOINT = 6  # half its width, in pixels
_SMALLEST_CELL, _LARGEST_SHARE = 24, 1 / 8  # pixels, and of the picture
_CONVEX = 0.84  # a cell's area over its ellipse's: 0.95 for a rectangle, 0.83 for a triangle
_LONGEST_CELL = 9  # times its width
_LEAST_CLARITY, _FEWEST_CELLS = 0.52, 12
_MOST_SYMMETRY = 0.7
_LOWERED = 0.85  # of Otsu's threshold, so that a faint joint still parts two stones
_MOST_JOINT = 0.55  # of the picture
_MIXES = np.radians([0, 180, 60, -60, 120, -120])  # from brightness toward the tint
_FAINTEST_TINT = 0.02
_LARGEST_SPECK, _SAMPLED_SIDE = 60, 128  # pixels
_FINALISTS, _SAMPLES = 2, 4096


@dataclass(frozen=True)
class Cells:
    """The convex ones among the areas that joints enclose."""

    areas: Array
    centres: Field  # real is the column, imaginary the row
    share: float  # of all that is not joint

    @classmethod
    def of(cls, is_stone: Array) -> "Cells":
        is_stone = opened(is_stone)  # parts stones that just touch
        labels = component_labels(is_stone)[is_stone]
        rows, columns = np.nonzero(is_stone)
        areas = np.bincount(labels)

        def mean(values: Array) -> Array:
            return np.bincount(labels, values) / areas

        y, x = mean(rows), mean(columns)
        yy = mean(rows * rows) - y * y + 1 / 12
        xx = mean(columns * columns) - x * x + 1 / 12
        xy: Array = mean(rows * columns) - x * y
        spread = np.sqrt(xx * yy - xy * xy)
        is_cell = (areas >= _SMALLEST_CELL) & (areas <= _LARGEST_SHARE * is_stone.size)
        is_cell &= areas > _CONVEX * 4 * np.pi * spread
        is_cell &= xx + yy < _LONGEST_CELL * spread
        return cls(areas[is_cell], (x + 1j * y)[is_cell], float(areas[is_cell].sum() / max(1, len(labels))))


def _otsu(values: Array) -> tuple[float, float]:
    """The threshold that parts values best, and the share of their variance that it explains (Otsu 1979)."""
    ordered = np.sort(values)
    ordered = np.minimum(ordered, ordered[int(0.93 * len(ordered))])  # deep shadows must not draw it up
    below = np.arange(1, len(ordered), dtype=float)
    between = (ordered - ordered.mean()).cumsum()[:-1] ** 2 / (below * below[::-1])
    best = int(between.argmax())
    return float(ordered[best] + ordered[best + 1]) / 2, float(between[best] / (ordered.var() + 1e-12))


def _depths(components: Planes, weights: Array, is_halved: bool) -> Plane:
    """Of the hollows in a mix of the components. Halving finds wider joints, and hides speckle."""
    grey = np.einsum("c,cyx->yx", weights, components[: len(weights)])
    if is_halved:
        grey = binomial_blur(halved(grey))
    inner = slice(_WIDEST_JOINT, -_WIDEST_JOINT)
    return hollows(np.pad(binomial_blur(grey), _WIDEST_JOINT, "edge"), _WIDEST_JOINT)[inner, inner]


def _without_specks(is_joint: Array) -> Array:
    labels = component_labels(is_joint) + 1
    return is_joint & (np.bincount(labels.ravel()) > _LARGEST_SPECK)[labels]


def _clearest_colors(components: Planes, usable: Array) -> list[Array]:
    """The mixes of brightness and the first tint in which hollows stand most apart from the rest."""
    small, is_usable = middle(components[:2], _SAMPLED_SIDE), middle(usable, _SAMPLED_SIDE)
    spreads = small.std((1, 2)) + np.float32(1e-6)
    if (
        len(spreads) < 2
        or np.count_nonzero(is_usable) < _SMALLEST_CELL
        or spreads[1] < _FAINTEST_TINT * spreads[0]
    ):
        return list(np.array([[1], [-1]], np.float32) / spreads[0])
    mixes = (np.column_stack([np.cos(_MIXES), np.sin(_MIXES)]) / spreads).astype(np.float32)

    def separation(weights: Array) -> float:
        return _otsu(thinned(_depths(small, weights, False)[is_usable], _SAMPLES))[1]

    return sorted(mixes, key=separation)[-_FINALISTS:]


@dataclass(frozen=True)
class Joints:
    """How to tell them in one kind of picture, which is given as its principal colour components."""

    weights: Array  # of the first components, for a grey picture in which joints are dark
    is_halved: bool  # whether they show best at half the size
    threshold: float  # of their depth

    @classmethod
    def learn(cls, components: Planes, usable: Array) -> "Joints | None":
        """None unless most of the picture falls into convex cells."""
        if np.count_nonzero(usable[::2, ::2]) < _SMALLEST_CELL * _FEWEST_CELLS:
            return None
        candidates = product(_clearest_colors(components, usable), (False, True))
        trials = parallel_map(lambda candidate: cls._tried(components, usable, *candidate), candidates)
        best, clarity = max(trials, key=lambda trial: trial[1])
        if clarity <= _LEAST_CLARITY:
            return None
        # Noise falls into cells too, but then so does its negative.
        _, negative = cls._tried(components, usable, -best.weights, best.is_halved)
        return best if negative < _MOST_SYMMETRY * clarity else None

    @classmethod
    def _tried(
        cls, components: Planes, usable: Array, weights: Array, is_halved: bool
    ) -> tuple["Joints", float]:
        """With the share of the picture that they part into cells."""
        depths = _depths(components, weights, is_halved)
        known = usable[::2, ::2] if is_halved else usable
        joints = cls(weights, is_halved, _LOWERED * _otsu(thinned(depths[known], _SAMPLES))[0])
        is_stone = ~_without_specks(depths > joints.threshold) & known
        if np.count_nonzero(is_stone) < (1 - _MOST_JOINT) * np.count_nonzero(known):
            return joints, 0
        cells = Cells.of(is_stone)
        return joints, cells.share if len(cells.areas) >= _FEWEST_CELLS else 0

    def membership(self, components: Planes) -> Plane:
        """1 in a joint and 0 on a stone."""
        depths = _depths(components, self.weights, self.is_halved) / np.float32(self.threshold)
        shares = np.clip(depths - 0.5, 0, 1) * dilated(_without_specks(depths > 1), 2)
        return enlarged(shares, 2, components.shape[1:]) if self.is_halved else shares
