"""The wavelet-grouplet frame of one flow (Peyré 2009, section III-C), with decimated bands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Field, Plane, Shape
from ...flow.association import association_fields
from ...flow.direction import Flow
from ...parallel import parallel_map
from ...transforms.grouplet import GroupletFrame
from ...transforms.pyramid import Pyramid
from ...transforms.rings import Rings
from .slopes import integration_gain

_FINEST_EDGE, _COARSER_EDGE = 0.15, 0.1  # cycles per pixel where a level's own band begins
_MOST_PLANNED, _STRIP_PIXELS = 6_000_000, 1 << 19  # a plan takes 70 bytes for each pixel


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
        gains = (
            integration_gain(grid, _COARSER_EDGE if level else _FINEST_EDGE)
            for level, grid in enumerate(pyramid.shapes)
        )
        return cls(pyramid, tuple(map(Rings.plan, pyramid.shapes)), tuple(gains))

    def level_of(self, plane: Array) -> int:
        """The coarsest level with a band that is as large as the plane. Tiny grids stop shrinking."""
        return max(at for at, shape in enumerate(self.pyramid.shapes[:-1]) if shape == plane.shape)


@dataclass(frozen=True)
class Level:
    directions: Field
    scales: int
    grouplets: GroupletFrame | None  # a large level is planned strip by strip, each time

    @classmethod
    def plan(cls, flow: Flow, shape: Shape, scales: int) -> "Level":
        directions = flow.directions(shape)
        return cls(
            directions,
            scales,
            plan_grouplets(directions, scales) if directions.size <= _MOST_PLANNED else None,
        )

    def changed(self, band: Plane, change: Callable[[list[Array]], None]) -> Plane:
        """The band, after its layers of coefficients have been changed in place."""

        def through(grouplets: GroupletFrame, plane: Plane) -> Plane:
            layers = grouplets.analyze(plane)
            change(layers)
            return grouplets.reconstruct(layers)

        if self.grouplets:
            return through(self.grouplets, band)
        result, margin = np.empty_like(band), 2 * 2**self.scales
        height = max(8 * margin, _STRIP_PIXELS // band.shape[1])

        def change_strip(top: int) -> None:
            rows = np.arange(top - margin, min(top + height, len(band)) + margin) % len(band)
            grouplets = plan_grouplets(self.directions[rows], self.scales)
            result[top : top + height] = through(grouplets, band[rows])[margin:-margin]

        change_strip(0)
        parallel_map(change_strip, range(height, len(band), height))
        return result


@dataclass(frozen=True)
class WaveletGroupletFrame:
    grids: Grids
    levels: dict[int, Level]

    def extended(self, flow: Flow, scales: Sequence[int], finest: int) -> "WaveletGroupletFrame":
        """This frame with every band from `finest` on. `scales` counts each band's grouplet scales."""
        shapes = self.grids.pyramid.shapes[:-1]
        missing = [at for at in range(finest, len(shapes)) if at not in self.levels]
        planned = parallel_map(lambda at: Level.plan(flow, shapes[at], scales[at]), missing)
        return WaveletGroupletFrame(self.grids, self.levels | dict(zip(missing, planned, strict=True)))
