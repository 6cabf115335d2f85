"""A photo that pieces are taken from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Array, Field, Plane, Planes, Shape
from ...cache import Cache
from ...transforms.blocks import any_in_block, enlarged
from ...transforms.fourier import fast_length
from ...transforms.histogram import thinned
from ...transforms.masks import dilated, window_sums
from ...transforms.smoothing import broad_blur
from .features import CHARACTER, SHAPES, Describer
from .pattern import Pattern
from .pose import nearest

_OVERHANG = 0.24  # of the photo: how far a piece's window may reach over its edge
_USUAL_SHARE = 0.5
_CHANCE = 0.05  # areas of an even texture differ in character by up to this
_MOST_ODDITY = 0.1
_FINE = 0.03  # the variance of features a few coarse pixels wide, below which a texture has none


@dataclass(frozen=True)
class Photo:
    """What a source is made from."""

    planes: Planes
    usable: Array
    wraps: tuple[bool, bool] = (False, False)  # whether it tiles down and across
    weights: Array | None = None  # how much each channel counts in a match
    is_crisp: bool = False  # its pixels may be neither blended nor resampled, as in pixel art
    is_foreign: bool = False  # it fills another picture's holes, and keeps its own colours there
    lit: int = 0  # how many of its first channels are colours, which light changes
    pattern: Pattern | None = None
    kinds: int = 0  # how many of its last channels are a layout, and no part of the picture

    @cached_property
    def cache(self) -> Cache:
        """For what a later seed needs again."""
        return Cache(1)

    @property
    def transposed(self) -> "Photo":
        planes, usable = self.planes.swapaxes(1, 2).copy(), self.usable.T.copy()
        pattern = self.pattern and self.pattern.transposed
        return replace(
            self, planes=planes, usable=usable, wraps=(self.wraps[1], self.wraps[0]), pattern=pattern
        )


@dataclass(frozen=True)
class Source:
    """The coarse planes lie on a torus. Where the photo does not tile, unusable pixels part its edges."""

    photo: Photo
    describer: Describer
    features: Planes  # coarse
    usable: Array  # coarse
    extent: Shape  # of the photo on the torus
    described: Planes  # the features of the photo as it is, also where it is not usable
    layout: Planes | None = None  # coarse; its squared distance from a slot's is a cost

    @classmethod
    def of(cls, photo: Photo, factor: int) -> "Source":
        weights = np.ones(len(photo.planes), np.float32) if photo.weights is None else photo.weights
        describer = Describer.learn(photo.planes, photo.usable, weights, factor)
        if not photo.pattern or not photo.pattern.is_planks:
            describer = describer.with_joints(photo.planes, photo.usable)
        described = describer.describe(photo.planes)
        extent = described.shape[1:]
        spare = [
            (0, 0 if wraps else fast_length(int(length * (1 + _OVERHANG)) + 2) - length)
            for length, wraps in zip(extent, photo.wraps, strict=True)
        ]
        barred = np.pad(any_in_block(~photo.usable, factor), spare, constant_values=True)
        # Stitching moves a cut by about a coarse pixel.
        barred = dilated(np.pad(barred, 1, "wrap"))[1:-1, 1:-1]
        features = np.pad(described, [(0, 0), *spare])
        if not barred.all():
            features[:, barred] = features[:, ~barred].mean(1, keepdims=True)
        return cls(photo, describer, features, ~barred, extent, described)

    @property
    def factor(self) -> int:
        return self.describer.factor

    @cached_property
    def lead(self) -> Plane:
        return self.describer.lead(self.photo.planes)

    @cached_property
    def _blotchiness(self) -> Plane:
        return broad_blur((broad_blur(self.features[SHAPES], 1) ** 2).sum(0), 3)

    @cached_property
    def salience(self) -> Plane:
        """1, or more on striking features, which would be known again."""
        relative = self._blotchiness / (self._blotchiness[self.usable].mean() + np.float32(1e-9))
        return (relative**0.65 / 1.4).clip(1, 4)

    @cached_property
    def _distance_from_usual(self) -> Plane:
        """Of each area's character from that which the most areas share."""
        weight = self.usable.astype(np.float32)
        character = broad_blur(self.features[CHARACTER] * weight, 6) / (
            broad_blur(weight, 6) + np.float32(1e-6)
        )
        samples = thinned(character[:, self.usable], 200)
        distances = ((samples[:, None] - samples[:, :, None]) ** 2).sum(0)
        usual = samples[:, np.quantile(distances, _USUAL_SHARE, 1).argmin()]
        return ((character - usual[:, None, None]) ** 2).sum(0)

    @cached_property
    def oddity(self) -> Plane:
        """Above 0 in broad areas that are unlike the rest, such as a stain. They would mark the repeat."""
        return _MOST_ODDITY * np.tanh(np.maximum(self._distance_from_usual - _CHANCE, 0) / _MOST_ODDITY)

    def uniform_part(self) -> Array | None:
        """The most usual half of a fine texture, such as cloth, whose look changes from place to place.

        It has no features that the eye would find twice, while any change in it shows. Others give None.
        """
        distances = self._distance_from_usual[self.usable]
        if self._blotchiness[self.usable].mean() > _FINE or np.quantile(distances, 0.75) < _CHANCE:
            return None
        distance = self._distance_from_usual[: self.extent[0], : self.extent[1]]
        limit = np.quantile(distances, _USUAL_SHARE)
        return self.photo.usable & (enlarged(distance, self.factor, self.photo.usable.shape) <= limit)

    @cached_property
    def sliver_risk(self) -> Plane | None:
        """Up to 1 near a joint across a row of bricks, where a cut could leave a thin slice of one."""
        pattern = self.photo.pattern
        if not pattern or pattern.row_axis is None or pattern.is_planks:
            return None
        along, lead = 1 - pattern.row_axis, self.features[0]
        ends = np.abs(2 * lead - np.roll(lead, 1, along) - np.roll(lead, -1, along))
        reach = max(2, round(0.55 * max(pattern.cell) / self.factor))
        ends = np.clip(ends / (np.quantile(ends[self.usable], 0.96) + np.float32(1e-6)), 0, 1) ** 3
        nearby = [
            np.roll(ends, step, along) * (1 - abs(step) / (reach + 1)) for step in range(-reach, reach + 1)
        ]
        return np.max(nearby, 0)

    @cached_property
    def edge_nearness(self) -> Plane:
        """Rises to 1 toward unusable pixels."""
        barred = np.pad(~self.usable, 12, "wrap").astype(np.float32)
        return np.minimum(2 * broad_blur(barred, 3)[12:-12, 12:-12], 1) ** 2

    def fits(self, shape: Shape) -> Array:
        """Where a window of this shape has its middle if it lies on usable pixels alone."""
        margins = [(side // 2, side - 1 - side // 2) for side in shape]
        return window_sums(np.pad(~self.usable, margins, "wrap").astype(np.int32), shape) == 0

    def indices(self, points: Field) -> Array:
        """Flat, into the coarse planes."""
        height, width = self.usable.shape
        rows, columns = nearest(points)
        return (np.arange(height) * width).take(rows, mode="wrap") + np.arange(width).take(
            columns, mode="wrap"
        )

    def features_at(self, indices: Array, chosen: slice = slice(None)) -> Array:
        features = self.features[chosen]
        return features.reshape(len(features), -1).take(indices, 1, mode="wrap")

    def folded(self, points: Field) -> tuple[Array, Array]:
        """Rows and columns at full size, wrapped around or mirrored back into the photo."""
        return self.folded_parts(points.imag, points.real)

    def folded_parts(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        folded = []
        for place, length, wraps in zip(
            (rows, columns), self.photo.usable.shape, self.photo.wraps, strict=True
        ):
            if not place.size or (place.min() >= 0 and place.max() <= length - 1):
                folded.append(place)
            elif wraps:
                folded.append(place - length * np.floor(place / np.float32(length)))
            else:
                folded.append(np.abs(length - 1 - np.abs(length - 1 - np.abs(place))))
        return folded[0], folded[1]

    def is_usable_folded(self, points: Field) -> Array:
        (rows, columns), (height, width) = self.folded(points), self.photo.usable.shape
        return self.photo.usable[rows.astype(np.intp) % height, columns.astype(np.intp) % width]

    @cached_property
    def bordered(self) -> Planes:
        """The photo with two more pixels on each side, for interpolation."""
        planes = np.pad(self.photo.planes, ((0, 0), (2, 2), (2, 2)), "edge")
        for axis in (axis for axis, wraps in enumerate(self.photo.wraps, 1) if wraps):
            lines = planes.swapaxes(0, axis)
            lines[:2], lines[-2:] = lines[-4:-2].copy(), lines[2:4].copy()
        return planes
