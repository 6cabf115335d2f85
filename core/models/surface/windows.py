"""A chart as a flat picture, so that a piece is chosen and sewn on as it is in a tile."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array, Planes, Shape
from ...flow.fields import unit
from ...photo.features import JOINTS
from ...photo.photo import Photo
from ...transforms.areas import spread
from ...transforms.blocks import any_in_block
from ...transforms.masks import dilated
from ...transforms.origins import Origins
from ...transforms.points import nearest
from ...transforms.relief import turned_normals
from ...transforms.warp import Sampler
from ..patch.blend import Composite
from ..patch.slot import Quilt
from ..patch.source import Source, describe
from .charts import Atlas, Chart

SMALLEST_SIDE = 14  # coarse pixels
_SIZES = 0.84 ** np.arange(24)
_LONGEST = 2.4  # times the width
_RIM_SHARE, _INNER = 0.4, 0.5  # of the outline, that may be rim; the part of a window that holds none


@dataclass(frozen=True)
class Paint:
    """What lies on each texel. Normals are in the frames of their sites."""

    values: Array  # (channels, texels)
    is_filled: Array
    indices: Array  # as in a quilt
    seam_costs: Array
    normal: int | None  # the channel of their x
    origins: Array | None  # in the prepared photo, if they are recorded

    @classmethod
    def empty(cls, photo: Photo, count: int, normal: int | None) -> "Paint":
        values, costs = np.zeros((len(photo.planes), count), np.float32), np.zeros(count, np.float32)
        origins = np.zeros(count, np.complex64) if photo.origins else None
        return cls(values, np.zeros(count, bool), np.full(count, -1, np.int32), costs, normal, origins)

    def turned(self, values: Array, turns: Array) -> Array:
        """In place."""
        if self.normal is not None:
            tilts = values[self.normal : self.normal + 2]
            tilts[...] = turned_normals(tilts, turns)
        return values


def largest_shape(
    chart: Chart, is_bare: Array, heading: complex, side: int, factor: int, spacing: float
) -> Shape:
    """In coarse pixels: the largest window, up to this side, that holds little of the chart's rim.

    A rim that `is_bare` does no harm, since it is left for another piece.
    """
    sides = np.unique(np.maximum(SMALLEST_SIDE, (side * _SIZES).astype(int)).clip(max=side))
    rim = chart.places[chart.is_rim & ~is_bare].conj() * np.complex64(2 * heading / factor)

    def counts(share: float) -> Array:
        within = [np.abs(part) < share * sides[:, None] for part in (rim.imag, rim.real)]
        return (within[0][:, None] & within[1]).sum(2)

    heights, widths = sides[:, None], sides
    is_clean = (counts(1) <= _RIM_SHARE * 2 * (heights + widths) * factor / spacing) & (counts(_INNER) <= 1)
    is_clean &= (heights <= _LONGEST * widths) & (widths <= _LONGEST * heights)
    row, column = divmod(int((heights * widths * is_clean).argmax()), len(sides))
    return int(sides[row]), int(sides[column])


@dataclass(frozen=True)
class Window:
    shape: Shape
    factor: int
    texels: Array
    places: Array  # in the picture: real is the column, imaginary the row
    turns: Array  # from the texels' sites' frames to the picture's, with up positive
    is_locked: Array

    @classmethod
    def of(cls, atlas: Atlas, chart: Chart, heading: complex, coarse: Shape, factor: int) -> "Window":
        """`heading` is the direction in the picture that lies along the grain."""
        shape, turn = (coarse[0] * factor, coarse[1] * factor), np.complex64(heading)
        half = complex(shape[1] - 1, shape[0] - 1) / 2
        middles, slack = chart.places.conj() * turn, atlas.sites.spacing
        beyond_edge = np.maximum(abs(middles.real) - half.real, abs(middles.imag) - half.imag)
        near = np.flatnonzero(beyond_edge < slack)
        texels, counts = atlas.sites.texels_of(chart.sites[near]), atlas.sites.counts[chart.sites[near]]
        offsets = atlas.texel_offsets[texels]
        places = (middles[near] + np.complex64(half)).repeat(counts)
        places += (chart.slopes[near].conj() * turn).repeat(counts) * offsets.conj()
        places += (chart.shears[near].conj() * turn).repeat(counts) * offsets
        is_inside = (abs(places.real - half.real) <= half.real) & (abs(places.imag - half.imag) <= half.imag)
        turns = unit(chart.slopes[near] * turn.conj()).repeat(counts)
        is_locked = chart.is_rim[near].repeat(counts)
        return cls(shape, factor, *(part[is_inside] for part in (texels, places, turns, is_locked)))

    @cached_property
    def _pixels(self) -> Array:
        rows, columns = nearest(self.places)
        return rows * self.shape[1] + columns

    @cached_property
    def _cells(self) -> Array:
        """The coarse pixel of each texel."""
        rows, columns = (np.arange(side) // self.factor for side in self.shape)
        return (rows[:, None] * (self.shape[1] // self.factor) + columns).take(self._pixels)

    def _marked(self, chosen: Array, reach: int) -> Array:
        mask = np.zeros(self.shape, bool)
        mask.put(self._pixels[chosen], True)
        return dilated(mask, reach)

    def picture(self, paint: Paint) -> Composite:
        is_old = paint.is_filled[self.texels]
        planes = np.zeros((len(paint.values), *self.shape), np.float32)
        old = paint.turned(paint.values.take(self.texels[is_old], 1), self.turns[is_old])
        for plane, values in zip(planes, old, strict=True):
            plane.put(self._pixels[is_old], values)
        known = self._marked(is_old, 0)
        filled = known | (dilated(known, 2) & ~self._marked(~is_old, 1))
        bare = self._marked(~is_old & ~self.is_locked, 3) & ~filled
        free = bare | (filled & ~self._marked(is_old & self.is_locked, 1))
        planes = spread(planes, known.astype(np.float32)) if is_old.any() else planes
        origins = None if paint.origins is None else np.zeros(self.shape, np.complex64)
        return Composite(planes, filled, free, origins)

    def quilt(self, picture: Composite, paint: Paint, source: Source) -> Quilt:
        bare = any_in_block(picture.free & ~picture.filled, self.factor)
        filled = any_in_block(picture.filled, self.factor) & ~bare
        free = bare | (filled & ~any_in_block(picture.filled & ~picture.free, self.factor))
        quilt = Quilt.of(describe(source.describer, picture.planes, None), filled, free)
        quilt.indices.put(self._cells[::3], paint.indices[self.texels[::3]])
        quilt.seam_costs.put(self._cells[::3], paint.seam_costs[self.texels[::3]])
        quilt.indices[~filled] = -1
        # Joints are slow to find, and those of each piece are known.
        is_known = quilt.indices >= 0
        joints = source.features[JOINTS].take(quilt.indices) * is_known
        quilt.features[JOINTS] = spread(joints[None], is_known.astype(np.float32))[0]
        return quilt

    def put(self, paint: Paint, before: Planes, after: Composite, taken: Array, quilt: Quilt) -> None:
        """Beside the cut a texel gets only the change, and so keeps what the picture's grid has blurred."""
        is_old, is_taken = paint.is_filled[self.texels], taken.take(self._pixels)
        is_covered = quilt.filled.take(self._cells)
        change = after.planes - before
        is_changed = dilated(np.abs(change[0]) > 2e-3).take(self._pixels)
        new = np.flatnonzero(~self.is_locked & np.where(is_old, is_taken, is_covered))
        beside = np.flatnonzero(~self.is_locked & is_old & ~is_taken & is_changed)
        texels = self.texels[new]
        paint.values[:, texels] = paint.turned(self._sampled(after.planes, new), self.turns[new].conj())
        paint.is_filled[texels] = True
        paint.indices[texels] = quilt.indices.take(self._cells[new])
        if paint.origins is not None and after.origins is not None:
            paint.origins[texels] = Origins(after.origins).at(self.places[new])
        changes = paint.turned(self._sampled(change, beside) + 0.5, self.turns[beside].conj())
        paint.values[:, self.texels[beside]] += changes - 0.5
        paint.seam_costs[self.texels] = quilt.seam_costs.take(self._cells)

    def _sampled(self, planes: Planes, chosen: Array) -> Array:
        return Sampler(planes).at(self.places[chosen].imag, self.places[chosen].real)
