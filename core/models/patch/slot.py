"""The parts of a plan: the quilt, a slot on it, and the piece that was chosen for that slot.

All are in coarse pixels. Places are complex numbers, as in `transforms.points`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array, Field, Plane, Planes, Shape
from ...photo.pattern import Pattern
from ...transforms.points import middle_of, places
from ...transforms.torus import Corner, Layers
from . import parameters as tuning

_STRAIGHT = 5e-5  # a curvature; below it, rounding would outweigh the bend


@dataclass(frozen=True)
class Quilt(Layers):
    """The coarse picture on which pieces are tried out, or a window on it.

    It is a torus. Along an axis that does not tile, pixels that are neither filled nor free part its edges.
    """

    features: Planes
    filled: Array
    free: Array  # where pieces may go
    seam_costs: Plane  # the cost of each seam, along it, and of each pixel that is off its layout or flow
    indices: Array  # each pixel's flat number in the source, or -1

    @classmethod
    def of(cls, features: Planes, filled: Array, free: Array) -> "Quilt":
        return cls(features, filled, free, np.zeros(free.shape, np.float32), np.full(free.shape, -1))

    @property
    def bare(self) -> Array:
        return self.free & ~self.filled


@dataclass(frozen=True)
class Turn:
    """How a piece is turned and curved to follow a flow. Its lines become arcs around one centre."""

    heading: complex  # of the flow in the result
    source_heading: complex  # the direction in the photo that is laid along it
    curvature: float  # per coarse pixel

    def _from_centre(self, offsets: Field) -> Field:
        """Return places in polar form: the piece's middle is 1, and the arcs' centre is 0."""
        return 1 + offsets * np.complex64(1j * self.curvature / self.heading)

    def headings(self, offsets: Field) -> Field:
        """Return the way that the piece's lines run, at these offsets from its middle."""
        return np.complex64(self.heading) * self._from_centre(offsets)

    def to_source(self, offsets: Field) -> Field:
        """Map offsets around a piece's middle to those around its middle in the photo."""
        if abs(self.curvature) < _STRAIGHT:
            return offsets * np.complex64(self.source_heading / self.heading)
        polar = self._from_centre(offsets)
        straight = np.angle(polar) + np.complex64(1j) * (1 - np.abs(polar))
        return straight * np.complex64(self.source_heading / self.curvature)

    def from_source(self, offsets: Field) -> Field:
        if abs(self.curvature) < _STRAIGHT:
            return offsets * np.complex64(self.heading / self.source_heading)
        straight = offsets * np.complex64(self.curvature / self.source_heading)
        polar = (1 - straight.imag) * np.exp(np.complex64(1j) * straight.real)
        return (polar - 1) * np.complex64(self.heading / (1j * self.curvature))


@dataclass(frozen=True)
class Slot:
    """A window on the quilt. A piece takes all of its core, and as much of the band around that as suits."""

    corner: Corner
    shape: Shape
    given: complex | None = None  # the piece's middle in the source, if it need not be searched for
    turn: Turn | None = None
    prior: Plane | float = 0.0  # for each middle in the source: a cost for each pixel of outline
    target: Planes | None = None  # features that bare pixels should have
    pattern: Pattern | None = None  # whose phase the piece must keep
    layout: Planes | None = None  # what the source's should be, at each pixel
    misfit: Plane | None = None  # a cost for each pixel taken, whatever it shows
    nearby: Array | None = None  # the source's pixels that show around it

    @classmethod
    def around(cls, row: int, column: int, shape: Shape) -> "Slot":
        return cls((row - shape[0] // 2, column - shape[1] // 2), shape)

    @property
    def band(self) -> tuple[int, int]:
        return max(1, int(tuning.band * self.shape[0])), max(1, int(tuning.band * self.shape[1]))

    @property
    def middle(self) -> complex:
        return complex(self.corner[1], self.corner[0]) + middle_of(self.shape)

    @property
    def outline(self) -> int:
        """The usual length of a cut."""
        return 2 * (sum(self.shape) - sum(self.band))

    @cached_property
    def core(self) -> Array:
        core = np.zeros(self.shape, bool)
        core[self.band[0] : -self.band[0], self.band[1] : -self.band[1]] = True
        return core

    @property
    def shape_in_source(self) -> Shape:
        """That of the rectangle around the window there."""
        return (int(tuning.turned_reach * max(self.shape)),) * 2 if self.turn else self.shape

    @property
    def needed(self) -> Shape:
        """The shape of the part of the source that must be usable."""
        core = tuple(side - 2 * inset + 2 for side, inset in zip(self.shape, self.band, strict=True))
        return (int(tuning.turned_reach * max(core)),) * 2 if self.turn else core

    @cached_property
    def offsets(self) -> Field:
        """Where each pixel lies in the source, from the piece's middle."""
        offsets = places(self.shape) - np.complex64(middle_of(self.shape))
        return self.turn.to_source(offsets) if self.turn else offsets


@dataclass(frozen=True)
class Piece:
    """Its arrays cover its slot."""

    corner: Corner
    points: Field  # where each pixel comes from
    outline: Field
    taken: Array
    old_lead: Plane  # of what lay there before
    joints: Plane  # 1 in or beside a joint of the piece or of what lay there, and where nothing did
    may_bend: bool
    was_filled: Array | bool = True  # in the plan
