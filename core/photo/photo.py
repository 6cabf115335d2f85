"""A prepared photo, as pieces are taken from it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array, Field, Plane, Planes, Shape
from ..cache import Cache
from ..transforms.origins import Origins
from ..transforms.points import nearest, places, rescaled
from ..transforms.resizing import resize_lanczos
from ..transforms.warp import Sampler
from .joints import find_joints
from .pattern import Pattern
from .sizing import SMALLEST_SIDE


@dataclass(frozen=True)
class Photo:
    planes: Planes
    usable: Array
    wraps: tuple[bool, bool]  # whether it tiles down and across
    weights: Array  # how much each channel counts in a match
    is_crisp: bool = False  # Its pixels may be neither blended nor resampled, as in pixel art.
    lit: int = 0  # how many of its first channels are colours, which light changes
    pattern: Pattern | None = None
    kinds: int = 0  # how many of its last channels are a layout, and no part of the picture
    origins: Origins | None = None  # where its pixels lie in the prepared photo, if a result is to know that
    known_joints: Plane | None = None  # at any size, if reading the photo has found them

    @property
    def shape(self) -> Shape:
        return self.usable.shape

    @cached_property
    def cache(self) -> Cache:
        """It holds what a later seed needs again."""
        return Cache(1)

    @cached_property
    def sampler(self) -> Sampler:
        return Sampler(self.planes, self.wraps)

    @cached_property
    def joints(self) -> Plane:
        return find_joints(self.colors_in(self.planes)) if self.known_joints is None else self.known_joints

    def colors_in(self, planes: Array) -> Array:
        """Return the channels that hold colours, or else the first, of anything made from the photo."""
        return planes[: self.lit or 1]

    def trace(self, points: Field) -> Field:
        """Return where any places lie in the prepared photo."""
        assert self.origins
        return self.origins.at(self.sampler.folded(points))

    def is_stray(self, points: Field) -> Array:
        rows, columns = nearest(self.sampler.folded(points))
        return ~self.usable[rows % self.shape[0], columns % self.shape[1]]

    def rearranged(self, change: Callable[[Array], Array]) -> "Photo":
        """Return the photo with a crop, a padding or a transposition applied to all its planes."""
        origins = self.origins and Origins(change(self.origins.points))
        planes, usable = change(self.planes), change(self.usable)
        return replace(self, planes=planes, usable=usable, origins=origins, known_joints=None)

    @property
    def transposed(self) -> "Photo":
        turned = self.rearranged(lambda values: values.swapaxes(-2, -1).copy())
        return replace(turned, wraps=self.wraps[::-1], pattern=self.pattern and self.pattern.transposed)

    def zoomed(self, down: float, across: float) -> "Photo":
        shape = max(1, round(self.shape[0] * down)), max(1, round(self.shape[1] * across))
        pattern = self.pattern and self.pattern.stretched(down, across)
        if shape == self.shape:
            return replace(self, pattern=pattern)
        usable = np.ones(shape, bool)
        if not self.usable.all():
            usable = resize_lanczos(self.usable[None].astype(np.float32), shape)[0] > 0.9
        origins = self.origins and Origins(self.origins.at(rescaled(places(shape), shape, self.shape)))
        planes = resize_lanczos(self.planes, shape, self.wraps)
        return replace(self, planes=planes, usable=usable, pattern=pattern, origins=origins)

    def _cut_to_whole_rows(self, pattern: Pattern, length: int) -> "Photo":
        """Cut uneven rows from one joint to another, so that the photo tiles across them."""
        axis, (start, end) = pattern.row_axis or 0, map(round, pattern.whole_rows(length))
        cut = self.rearranged(lambda values: values[..., start:end] if axis else values[..., start:end, :])
        pattern = replace(pattern, cell=(0, end - start) if axis else (end - start, 0), joints=())
        return replace(cut, wraps=(self.wraps[0], True) if axis else (True, self.wraps[1]), pattern=pattern)

    def fitted_to(self, tile: Shape) -> "Photo":
        """Return the photo resized so that whole repeats fill a tile. A side of 0 keeps its scale."""
        pattern = self.pattern
        if not pattern:
            return self
        axis = pattern.row_axis or 0
        if pattern.joints and tile[axis] and not self.wraps[axis]:
            return self._cut_to_whole_rows(pattern, tile[axis]).fitted_to(tile)
        down, across = (zoom if side else 1 for zoom, side in zip(pattern.zooms(tile), tile, strict=True))
        shape = round(self.shape[0] * down), round(self.shape[1] * across)
        if shape != self.shape and (self.is_crisp or min(shape) < SMALLEST_SIDE):
            return replace(self, pattern=None)
        return self.zoomed(down, across)
