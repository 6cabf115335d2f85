"""Joint colour matching. Matching channels one by one would invent colours.

A picture is encoded as its lead (the first principal component) and as tints (what the lead leaves
unexplained of the others). Decoding follows Knothe's rearrangement: the first tint takes its value
from the exemplar's pixels with a like lead, and further tints from those with a like lead and first tint.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Array, Plane, Planes
from ..parallel import for_strips, parallel_map, strips
from .color import ColorAxes
from .histogram import RANKS, Curve, Marginal, quantiles, thinned

_FIRST_TINT_LEVELS = (256, 256)  # table sizes along the ranks of lead and tint
_OTHER_TINT_LEVELS = (64, 64, 64)
_FINE_LEVELS = 1 << 16
_PIXELS_READ = 1 << 16


def _tail_ranks(count: int) -> Array:
    """Ranks at the middles of `count` bins that narrow toward the tails."""
    return (1 - np.cos(np.pi * (np.arange(count) + 0.5) / count)) / 2


def _bins(values: Array, count: int) -> list[Array]:
    """Indices of the values in each such bin. None is empty."""
    order = np.argsort(values, kind="stable")
    edges = np.rint((1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2 * values.size).astype(int)
    return [order[min(a, values.size - 1) : max(b, a + 1)] for a, b in pairwise(edges)]


def _refined(table: Array, levels: tuple[int, ...]) -> Array:
    for axis, count in enumerate(levels):
        old = table.shape[axis]
        position = np.clip((np.arange(count) + 0.5) * old / count - 0.5, 0, old - 1)
        below = position.astype(int)
        fraction = (position - below).reshape((-1,) + (1,) * (table.ndim - 1 - axis))
        table = table.take(below, axis) * (1 - fraction) + table.take(below + 1, axis, mode="clip") * fraction
    return table.astype(np.float32)


def _bin_count(most: int, codes: Array) -> int:
    """Fewer bins for fewer pixels, or chance differences between bins would show as coloured noise."""
    return max(3, round(most * np.sqrt(codes.shape[1] / _PIXELS_READ)))


def _tint_table(codes: Array, tint: int) -> Array:
    """Quantiles of one tint, given the ranks of the codes that it depends on."""
    if tint == 1:
        ranks = _tail_ranks(_FIRST_TINT_LEVELS[-1])
        rows = [quantiles(codes[1, members], ranks) for members in _bins(codes[0], _bin_count(32, codes))]
        return _refined(np.array(rows), _FIRST_TINT_LEVELS)
    ranks = _tail_ranks(_OTHER_TINT_LEVELS[-1])
    outer = _bins(codes[0], _bin_count(16, codes))
    inner = [[members[part] for part in _bins(codes[1, members], _bin_count(12, codes))] for members in outer]
    cells = [[quantiles(codes[tint, members], ranks) for members in row] for row in inner]
    return _refined(np.array(cells), _OTHER_TINT_LEVELS)


@dataclass(frozen=True)
class Palette:
    colors: ColorAxes
    lead: Marginal
    trend: Array  # (components, knots): the mean of each component as the lead rises
    tables: tuple[Array, ...]  # one per tint

    @classmethod
    def learn(cls, planes: Planes) -> "Palette":
        colors = ColorAxes.learn(planes)
        pixels = thinned(planes.reshape(len(planes), 1, -1), _PIXELS_READ)
        codes = colors.to_components(pixels)[:, 0]
        trend = np.array([codes[:, members].mean(1) for members in _bins(codes[0], _bin_count(48, codes))]).T
        for tint in range(1, len(codes)):
            codes[tint] -= np.interp(codes[0], trend[0], trend[tint])
        tables = tuple(_tint_table(codes, tint) for tint in range(1, len(codes)))
        return cls(colors, Marginal.of(codes[0]), trend, tables)

    def encode(self, planes: Planes) -> Planes:
        trends = [Curve.through(self.trend[0], trend) for trend in self.trend[1:]]
        codes = np.empty((len(self.trend), *planes.shape[1:]), np.float32)

        def encode_strip(rows: slice) -> None:
            codes[:, rows] = self.colors.to_components(planes[:, rows])
            for tint, trend in enumerate(trends, 1):
                codes[tint, rows] -= trend(codes[0, rows])

        for_strips(encode_strip, *planes.shape[1:])
        return codes

    def decode(self, codes: Planes | Sequence[Plane], typical: Planes | None = None) -> Planes:
        """Colours with the exemplar's joint distribution. Only the order of each code's values matters.

        Ranks are taken among the codes themselves, or among `typical` ones if given.
        """
        ranked = codes if typical is None else typical
        match_lead = self.lead.matcher(ranked[0], _FINE_LEVELS)
        even_ranks = np.linspace(0, 1 - 1e-6, RANKS.size)
        rankers = [Curve.through(quantiles(thinned(code.ravel())), even_ranks) for code in ranked]
        trends = [Curve.through(self.trend[0], trend) for trend in self.trend]
        planes = np.empty((len(self.colors.mean), *codes[0].shape), np.float32)

        def decode_strip(rows: slice) -> None:
            components = [match_lead(codes[0][rows])]
            ranks = [rank(code[rows]) for rank, code in zip(rankers, codes, strict=True)]
            for tint, table in enumerate(self.tables, 1):
                index = np.zeros(ranks[0].shape, np.int32)
                for rank, levels in zip([*ranks[: table.ndim - 1], ranks[tint]], table.shape, strict=True):
                    index *= levels
                    index += (rank * levels).astype(np.int32)
                components.append(table.take(index) + trends[tint](components[0]))
            planes[:, rows] = self.colors.to_channels(np.array(components))

        parallel_map(decode_strip, strips(*codes[0].shape))
        return planes

    def impose(self, planes: Planes, typical: Planes | None = None) -> Planes:
        return self.decode(self.encode(planes), None if typical is None else self.encode(typical))
