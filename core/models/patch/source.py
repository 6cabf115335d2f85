"""A photo that pieces are taken from, on the coarse grid of the plan."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...arrays import Array, Field, Plane, Planes, Shape
from ...cache import Cache
from ...errors import InputError
from ...photo import features
from ...photo.features import Describer
from ...photo.grain import has_fibres
from ...photo.joints import find_joints
from ...photo.photo import Photo
from ...photo.straightening.readings import shows_cells
from ...transforms.blocks import any_in_block, padded_block_mean
from ...transforms.fourier import fast_length
from ...transforms.masks import dilated, sliding, window_sums
from ...transforms.points import nearest
from ...transforms.smoothing import broad_blur
from . import parameters as tuning

TOO_LITTLE = "Too little of the picture is left to take patches from: mask less of it."


def shrunk(window: Shape, share: float) -> Shape:
    return tuple(max(tuning.smallest_window, int(side * share)) for side in window)


def largest_usable_window(usable: Array, wanted: Shape) -> Shape:
    """Return the largest window up to `wanted` whose core fits on usable pixels in enough places."""
    window = shrunk(wanted, 1)
    while not usable.all():
        block = max(1, min(window) // 24)
        barred = any_in_block(~usable, block).astype(np.int32)
        core = np.minimum(shrunk(window, tuning.window_core / block), barred.shape)
        room = np.count_nonzero(window_sums(barred, tuple(core)) == 0)
        is_smallest = max(window) == tuning.smallest_window
        if room > tuning.least_room * np.count_nonzero(barred == 0) or (room and is_smallest):
            break
        if is_smallest:
            raise InputError(TOO_LITTLE)
        window = shrunk(window, tuning.window_shrinking)
    return window


def nearness(limit: Array) -> Plane:
    """Return a plane that rises to 1 toward an area that no cut or fade can enter."""
    return np.minimum(2 * broad_blur(limit.astype(np.float32), tuning.cramped_width), 1) ** 2


def plan_factor(window: Shape, photo: Shape) -> int:
    """Return how many pixels of the photo a coarse pixel stands for."""
    side, (fewest, most) = math.sqrt(math.prod(window)), tuning.plan_sides
    if side > tuning.large_window:
        most = tuning.large_plan_side
    for_window = max(min(tuning.usual_factor, side / fewest), side / most)
    for_photo = math.sqrt(math.prod(photo)) / tuning.most_source_side
    return max(1, min(round(max(for_window, for_photo)), min(window) // tuning.least_plan_side))


def describe(describer: Describer, planes: Planes, joints: Plane | None) -> Planes:
    """Return a picture's features, weighted so that their squared distance is the mismatch."""
    described = describer.describe(planes, joints, tuning.broad_tone)
    described[features.BUSYNESS] *= tuning.busyness_weight
    described[features.DIRECTION] *= tuning.direction_weight
    described[features.JOINTS] *= tuning.joint_weight
    return described


@dataclass(frozen=True)
class Source:
    """The coarse planes lie on a torus. Where the photo does not tile, unusable pixels part its edges."""

    photo: Photo
    describer: Describer
    features: Planes
    usable: Array
    described: Planes  # the features of the photo alone, also where it is not usable
    layout: Planes | None = None  # Its squared distance from a slot's layout is a cost.
    is_foreign: bool = False  # It fills another picture's holes, and keeps its own colours there.
    cache: Cache = field(default_factory=lambda: Cache(16))  # for what each search needs again

    @classmethod
    def of(cls, photo: Photo, factor: int) -> "Source":
        describer = Describer.learn(photo, factor)
        described = describe(describer, photo.planes, photo.joints)
        sides, reach = zip(described.shape[1:], photo.wraps, strict=True), 1 + tuning.overhang
        spare = [(0, 0 if wraps else fast_length(int(side * reach) + 2) - side) for side, wraps in sides]
        barred = np.pad(any_in_block(~photo.usable, describer.factor), spare, constant_values=True)
        # Stitching moves a cut by about a coarse pixel.
        barred = dilated(np.pad(barred, 1, "wrap"))[1:-1, 1:-1]
        padded = np.pad(described, [(0, 0), *spare])
        if barred.all():
            raise InputError(TOO_LITTLE)
        padded[:, barred] = padded[:, ~barred].mean(1, keepdims=True)
        return cls(photo, describer, padded, ~barred, described)

    @property
    def factor(self) -> int:
        return self.describer.factor

    @property
    def extent(self) -> Shape:
        """The shape of the photo on the torus."""
        return self.described.shape[1:]

    def on_torus(self, planes: Array) -> Array:
        """Extend coarse planes of the photo over the gap that parts its edges."""
        spare = [(0, whole - part) for whole, part in zip(self.usable.shape, self.extent, strict=True)]
        return np.pad(planes, [(0, 0)] * (planes.ndim - 2) + spare, "symmetric")

    def coarse(self, window: Shape) -> Shape:
        return tuple(max(tuning.smallest_window, side // self.factor) for side in window)

    @cached_property
    def lead(self) -> Plane:
        """The grey picture that shows the most, at full size."""
        return self.describer.lead(self.photo.planes)

    @cached_property
    def coarse_planes(self) -> Planes:
        return self.on_torus(padded_block_mean(self.photo.planes, self.factor))

    @cached_property
    def near_strays(self) -> Array:
        """The photo's coarse pixels within two of any pixel that was left out, also across its edges."""
        return sliding(any_in_block(~self.photo.usable, self.factor), 2, np.logical_or, (0, 1))

    @cached_property
    def salience(self) -> Plane:
        """It is about 1, more on striking features, and less all over a fine texture that has none."""
        blotchiness = features.blotchiness(self.features[features.SHAPES])
        mean = blotchiness[self.usable].mean() + np.float32(1e-9)
        relative = (blotchiness / mean) ** tuning.salience_power / tuning.salience_floor
        fineness = np.interp(np.median(blotchiness[self.usable]), *tuning.fine_salience)
        return np.where(relative > 1, np.minimum(relative, tuning.most_salience), np.float32(fineness))

    @cached_property
    def oddity(self) -> Plane:
        """It rises from 0 to 1 in broad areas that are unlike the rest."""
        tint, usable = self.describer.shapes(self.photo.planes)[1], self.usable[*map(slice, self.extent)]
        excess = features.distance_from_usual(self.described, tint, usable) - features.CHANCE_DISTANCE
        return self.on_torus(np.tanh(np.maximum(excess, 0) / tuning.full_oddity))

    @cached_property
    def may_fade(self) -> bool:
        """Whether pieces fade into each other. The ends of bricks would show through as ghosts."""
        pattern = self.photo.pattern
        if self.photo.is_crisp or (pattern and not pattern.is_planks):
            return False
        return has_fibres(self.features[0], self.usable)

    @cached_property
    def has_stones(self) -> bool:
        """Whether joints part the photo into things that a cut should leave whole. Fibres fade instead."""
        return not self.may_fade and not self.photo.kinds and shows_cells(self.photo.joints)

    def features_of(self, planes: Planes) -> Planes:
        """Return those of another picture, in the terms of this source."""
        return describe(self.describer, planes, find_joints(self.photo.colors_in(planes), self.photo.shape))

    @property
    def edges_hide_cuts(self) -> bool:
        """Whether one thing may seem to lie on another. Fibres cannot, and on a lattice all edges agree."""
        return not self.may_fade and not (self.photo.pattern and self.photo.pattern.basis)

    def fits(self, shape: Shape) -> Array:
        """Return where a window of this shape has its middle if it lies on usable pixels alone."""
        margins = [(side // 2, side - 1 - side // 2) for side in shape]
        return window_sums(np.pad(~self.usable, margins, "wrap").astype(np.int32), shape) == 0

    def indices(self, points: Field) -> Array:
        """Return the flat number of the coarse pixel nearest to each point."""
        (rows, columns), (height, width) = nearest(points), self.usable.shape
        starts = (np.arange(height) * width).take(rows, mode="wrap")
        return starts + np.arange(width).take(columns, mode="wrap")

    def shows_strays(self, points: Field) -> Array:
        """Return the pixels, at full size, at which a piece shows what was left out of the photo."""
        is_stray = dilated(self.photo.is_stray(points * self.factor + self.factor // 2 * (1 + 1j)), 2)
        is_stray &= ~self.usable.take(self.indices(points))
        return is_stray.repeat(self.factor, 1).repeat(self.factor, 0)
