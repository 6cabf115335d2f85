"""The one driver: plan, mend, stitch."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeAlias, TypeVar

import numpy as np

from ...arrays import Field, Planes
from ...monitor import Monitor
from ...photo.photo import Photo
from .planner import Planner, Prices
from .slot import Piece, Quilt, Slot
from .source import Source

# Each slot comes with a copy of the quilt under it. The next is chosen once the last has been tried.
Slots: TypeAlias = Iterator[tuple[Slot, Quilt]]


@dataclass(frozen=True)
class Cover:
    planes: Planes
    origins: Field | None  # of each pixel in the prepared photo, if the photo has origins


class Canvas(Protocol):
    """What is being covered: a flat sheet, or a mesh."""

    source: Source
    prices: Prices

    def filling_slots(self, monitor: Monitor) -> Slots:
        """Offer slots until nothing is bare."""

    def mending_slots(self, monitor: Monitor) -> Slots:
        """Offer smaller slots on the worst seams."""

    def add(self, piece: Piece, window: Quilt) -> None:
        """Take a piece for the last slot, with the window that it has changed."""

    def faults(self) -> float:
        """Return how badly the plan does beside others for the same result."""

    def stitched(self, monitor: Monitor) -> Cover:
        """Return the result at full size."""


Covered = TypeVar("Covered", bound=Canvas, covariant=True)


class Placement(Protocol[Covered]):
    def canvases(self, photo: Photo, rng: np.random.Generator, monitor: Monitor) -> Sequence[Covered]:
        """Return a canvas for each way to begin. All are filled, and the best is finished."""


def _place_pieces(canvas: Canvas, planner: Planner, slots: Slots) -> None:
    for slot, window in slots:
        if piece := planner.place(slot, window):
            canvas.add(piece, window)


def cover(
    photo: Photo,
    placement: Placement[Covered],
    rng: np.random.Generator,
    monitor: Monitor,
    on_filled: Callable[[Covered], object] | None = None,
) -> Cover:
    """Cover what the placement describes with pieces of the photo.

    `on_filled` is given the placement's canvas as soon as the plan leaves nothing bare.
    """
    canvases = placement.canvases(photo, rng, monitor.part(0, 0.1))
    plans = [(canvas, Planner(canvas.source, canvas.prices, rng)) for canvas in canvases]
    for (canvas, planner), part in zip(plans, monitor.part(0.1, 0.55).parts(len(plans)), strict=True):
        _place_pieces(canvas, planner, canvas.filling_slots(part))
    canvas, planner = min(plans, key=lambda plan: plan[0].faults())
    if on_filled:
        on_filled(canvas)
    _place_pieces(canvas, planner, canvas.mending_slots(monitor.part(0.55, 0.75)))
    return canvas.stitched(monitor.part(0.75, 1))
