"""The wavelet-grouplet frame of one flow (Peyré 2009, section III-C), with decimated bands."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, Field, Plane, Shape
from ...flow.association import association_fields
from ...flow.direction import Flow
from ...parallel import map_planes, parallel_map
from ...transforms.grouplet import GroupletFrame
from ...transforms.histogram import Curve, thinned
from ...transforms.pyramid import Pyramid
from ...transforms.rings import Rings
from .slopes import integration_gain

_FINEST_EDGE, _COARSER_EDGE = 0.15, 0.1  # cycles per pixel where a level's own band begins
_STRIP_PIXELS, _SAMPLED_STRIPS = 1 << 19, 4
_MOST_PLANNED = 6_000_000  # pixels of a whole frame; a plan takes 70 bytes for each


def plan_grouplets(directions: Field, scales: int) -> GroupletFrame:
    return GroupletFrame.plan(directions.shape, association_fields(directions, scales))


@dataclass(frozen=True)
class Grids:
    """What projection needs at each level that does not depend on the flow."""

    pyramid: Pyramid
    rings: tuple[Rings, ...]
    gains: tuple[Array, ...]

    @classmethod
    def plan(cls, shape: Shape, bands: int) -> "Grids":
        pyramid = Pyramid.plan(shape, bands)
        edges = _FINEST_EDGE, *[_COARSER_EDGE] * (len(pyramid.shapes) - 1)
        gains = map(integration_gain, pyramid.shapes, edges)
        return cls(pyramid, tuple(map(Rings.plan, pyramid.shapes)), tuple(gains))

    def level_of(self, plane: Array) -> int:
        """The coarsest level with a band that is as large as the plane. Tiny grids stop shrinking."""
        return max(at for at, shape in enumerate(self.pyramid.shapes[:-1]) if shape == plane.shape)


@dataclass(frozen=True)
class Level:
    """One band's grouplets. A large band is taken in strips, which threads can share."""

    directions: Field
    scales: int
    plans: list[GroupletFrame]  # of each strip; if there are none, they are made at each use

    @property
    def _strips(self) -> list[slice]:
        height, width = self.directions.shape
        count = max(1, min(height * width // _STRIP_PIXELS, height >> self.scales >> 4))
        return [slice(height * at // count, height * (at + 1) // count) for at in range(count)]

    @property
    def _margin(self) -> int:
        """Rows on each side of a strip, as far as a chain of associations reaches there and back."""
        return 2 << self.scales if len(self._strips) > 1 else 0

    def _widened(self, values: Array, rows: slice) -> Array:
        return values.take(range(rows.start - self._margin, rows.stop + self._margin), 0, mode="wrap")

    def _plan(self, rows: slice) -> GroupletFrame:
        return plan_grouplets(self._widened(self.directions, rows), self.scales)

    def planned(self) -> "Level":
        return self if self.plans else replace(self, plans=parallel_map(self._plan, self._strips))

    def changed(self, band: Plane, curves_for: Callable[[list[Array]], list[Curve]]) -> Plane:
        """The band, with a curve applied to each layer of its coefficients.

        `curves_for` gets a sample of each layer.
        """
        result, strips = np.empty_like(band), self._strips

        def analyzed(at: int) -> tuple[GroupletFrame, list[Array]]:
            plan = self.plans[at] if self.plans else self._plan(strips[at])
            return plan, plan.analyze(self._widened(band, strips[at]))

        # Strips from all over the band decide the curves, so that all strips agree.
        chosen = range(len(strips))[:: -(-len(strips) // _SAMPLED_STRIPS)]
        ready = dict(zip(chosen, parallel_map(analyzed, chosen), strict=True))
        by_layer = zip(*(layers for _, layers in ready.values()), strict=True)
        curves = curves_for([np.concatenate(list(map(thinned, parts))) for parts in by_layer])

        def change(at: int) -> None:
            plan, layers = ready.pop(at) if at in ready else analyzed(at)
            for curve, layer in zip(curves, layers, strict=True):
                curve(layer, layer)
            result[strips[at]] = plan.reconstruct(layers)[self._margin : plan.shape[0] - self._margin]

        parallel_map(change, range(len(strips)))
        return result


@dataclass(frozen=True)
class WaveletGroupletFrame:
    grids: Grids
    levels: dict[int, Level]

    def extended(
        self, flow: Flow, scales: Sequence[int], finest: int, is_reused: bool = True
    ) -> "WaveletGroupletFrame":
        """This frame with every band from `finest` on. `scales` counts each band's grouplet scales.

        Plans are kept unless they take too much memory, or the finest band's would serve only once.
        """
        shapes = self.grids.pyramid.shapes[:-1]
        sizes = [math.prod(shape) for shape in shapes]
        largest = _MOST_PLANNED if sum(sizes) <= _MOST_PLANNED else _MOST_PLANNED // 4

        def level(at: int) -> Level:
            known = self.levels.get(at) or Level(flow.directions(shapes[at]), scales[at], [])
            is_kept = sizes[at] <= largest and (is_reused or at > finest)
            return known.planned() if is_kept else replace(known, plans=[])

        numbers = range(finest, len(shapes))
        levels = map_planes(level, numbers, sizes[finest])
        return WaveletGroupletFrame(self.grids, dict(zip(numbers, levels, strict=True)))
