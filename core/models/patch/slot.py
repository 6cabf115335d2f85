"""A place for a piece, and the piece that was chosen for it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array, Field, Plane, Planes, Shape
from .pattern import Pattern
from .pose import UPRIGHT, Pose, middle_of, places
from .quilt import Corner

BAND_SHARE = 0.3  # of a window's side, at each end: where the cut may run


@dataclass(frozen=True)
class Slot:
    """A window on the quilt. A piece takes all of its core, and as much of the band around that as suits."""

    corner: Corner
    shape: Shape
    band: tuple[int, int]
    pose: Pose = UPRIGHT
    prior: Plane | None = None  # for each middle in the source: a cost for each pixel of outline
    target: Planes | None = None  # features that bare pixels should have
    pattern: Pattern | None = None  # whose phase the piece must keep
    layout: Planes | None = None  # what the source's should be, at each pixel

    @classmethod
    def at(cls, corner: Corner, shape: Shape) -> "Slot":
        return cls(corner, shape, (max(1, int(BAND_SHARE * shape[0])), max(1, int(BAND_SHARE * shape[1]))))

    @property
    def middle(self) -> complex:
        return complex(self.corner[1], self.corner[0]) + middle_of(self.shape)

    @property
    def outline(self) -> int:
        """The usual length of a cut."""
        return 2 * (sum(self.shape) - sum(self.band))

    def in_phase(self, middle: complex, factor: int) -> complex:
        """The nearest middle in the source, to a pixel at full size, at which the pattern runs on."""
        if self.pattern is None:
            return middle
        shift = self.pattern.nearest_shifts(np.array((middle - self.middle) * factor))
        return self.middle + complex(np.rint(shift)) / factor

    @cached_property
    def core(self) -> Array:
        core = np.zeros(self.shape, bool)
        core[self.band[0] : -self.band[0], self.band[1] : -self.band[1]] = True
        return core

    @property
    def needed(self) -> Shape:
        """The part of the source that must be usable."""
        core = [side - 2 * inset + 2 for side, inset in zip(self.shape, self.band, strict=True)]
        return tuple(core) if self.pose.is_upright else (int(1.45 * max(core)),) * 2

    @cached_property
    def offsets(self) -> Field:
        """Where each pixel lies in the source, from the piece's middle."""
        return self.pose.to_source(places(self.shape) - np.complex64(middle_of(self.shape)))


@dataclass(frozen=True)
class Piece:
    """All in coarse pixels, within its window."""

    corner: Corner
    points: Field  # where each pixel comes from
    outline: Field
    taken: Array
    old_lead: Plane  # of what lay there before
