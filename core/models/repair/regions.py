"""Windows around groups of holes, so that the work follows the holes' size and not the picture's."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...transforms.masks import linked_roots

_CELL = 32


def _groups(cells: Array) -> list[Array]:
    """Return a mask for each group of touching cells, on the torus."""
    numbers = np.arange(cells.size).reshape(cells.shape)
    near = np.array([np.roll(numbers, step, (0, 1))[cells] for step in ((0, 1), (1, -1), (1, 0), (1, 1))])
    is_link = cells.take(near)
    roots = linked_roots(cells.size, near[is_link], np.tile(numbers[cells], (4, 1))[is_link]).take(numbers)
    return [roots == root for root in np.unique(roots[cells])]


def _span(occupied: Array) -> tuple[int, int]:
    """The shortest run, which may pass the end, that holds every true place."""
    places = np.flatnonzero(occupied)
    gaps = np.diff(places, prepend=places[-1] - len(occupied))
    start = int(places[gaps.argmax()])
    return start, start + len(occupied) - int(gaps.max()) + 1


def _axis(occupied: Array, margin: int) -> tuple[Array, Array]:
    """A window's pixels along one axis, and which of them are no mirror images or repeats.

    It wraps only if the holes do, since a picture that does not tile has nothing to offer across its edge.
    """
    (start, end), length = _span(occupied), len(occupied)
    if end > length or end - start == length:
        spare = min(margin, (length - end + start) // 2)
        return np.arange(start - spare, end + spare) % length, np.ones(end - start + 2 * spare, bool)
    rim = min(margin // 3, length - 1)
    places = np.arange(max(start - margin, min(0, start - rim)), min(end + margin, max(length, end + rim)))
    return np.pad(np.arange(length), rim, "reflect")[places + rim], (places >= 0) & (places < length)


@dataclass(frozen=True)
class Region:
    pixels: tuple[Array, ...]  # to index a plane with
    is_real: Array  # false where the window holds a mirror image
    own: Array  # this group's holes

    @property
    def own_pixels(self) -> tuple[Array, ...]:
        """Their rows and columns in the whole picture."""
        return tuple(np.broadcast_to(line, self.own.shape)[self.own] for line in self.pixels)


def _region(holes: Array, is_member: Array, context: float, least_margin: int) -> Region:
    """Around the holes in the cells that `is_member` marks."""

    def own_holes(rows: Array, columns: Array) -> Array:
        return holes[np.ix_(rows, columns)] & is_member[np.ix_(rows // _CELL, columns // _CELL)]

    height, width = holes.shape
    rows = np.flatnonzero(is_member.any(1).repeat(_CELL)[:height])
    columns = np.flatnonzero(is_member.any(0).repeat(_CELL)[:width])
    own = own_holes(rows, columns)
    margin = max(least_margin, int(context * np.sqrt(own.sum())))
    rows, real_rows = _axis(np.isin(np.arange(height), rows[own.any(1)]), margin)
    columns, real_columns = _axis(np.isin(np.arange(width), columns[own.any(0)]), margin)
    is_real = np.outer(real_rows, real_columns)
    return Region(np.ix_(rows, columns), is_real, own_holes(rows, columns) & is_real)


def regions(holes: Array, context: float, least_margin: int) -> Iterator[Region]:
    """Each window has a margin of `context` times its group's size."""
    cells = holes
    for axis, length in enumerate(holes.shape):
        cells = np.logical_or.reduceat(cells, np.arange(0, length, _CELL), axis)
    return (_region(holes, group, context, least_margin) for group in _groups(cells))
