"""What the containers of movies have in common."""

from dataclasses import dataclass, field

import numpy as np

from ....core.arrays import Array
from ..headers.header import UNSPECIFIED, Cicp
from ..orientation import orientation_of


@dataclass(frozen=True)
class MovieHeader:
    cicp: Cicp = (UNSPECIFIED, UNSPECIFIED)
    orientation: int = 1  # as EXIF numbers it
    count: int = 0  # of its frames, or 0 if the file does not say
    retimed: range = range(0)  # the frames that it shows, if the edits change their times
    # Blender picks frames by their time, and each release turns them its own way. A copy of the file with
    # these bytes at these places is evenly timed and not turned.
    edits: list[tuple[int, bytes]] = field(default_factory=list)


def container_first(container: Cicp, bitstream: Cicp) -> Cicp:
    primaries, transfer = (
        own if outer in (0, UNSPECIFIED) else outer for outer, own in zip(container, bitstream, strict=True)
    )
    return primaries, transfer


def orientation_of_matrix(a: float, b: float, c: float, d: float) -> int:
    """The matrix shows the stored (x, y) at (a x + c y, b x + d y)."""
    return orientation_of(True, c < 0, b < 0) if abs(b) > abs(a) else orientation_of(False, a < 0, d < 0)


def even_times(times: Array, step: float) -> Array:
    """Return evenly spaced times in the same order. A frame that is late by a tick would be passed over."""
    ranks = times.argsort(kind="stable").argsort()
    return times.min() + np.floor(step * ranks).astype(np.int64)
