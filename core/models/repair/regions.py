"""Windows around groups of holes, so that the work follows the holes' size and not the picture's."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from ...arrays import Array

_CELL = 32


def _groups(cells: Array) -> Iterator[Array]:
    """The (row, column) pairs of each group of touching cells, on the torus."""
    waiting = {tuple(cell) for cell in np.argwhere(cells).tolist()}
    for start in sorted(waiting):
        if start not in waiting:
            continue
        group = [start]
        waiting.remove(start)
        for row, column in group:
            around = product(
                ((row + step) % cells.shape[0] for step in (-1, 0, 1)),
                [(column + step) % cells.shape[1] for step in (-1, 0, 1)],
            )
            group += (found := sorted(waiting.intersection(around)))
            waiting.difference_update(found)
        yield np.array(group)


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


def regions(holes: Array, context: float, least_margin: int) -> Iterator[Region]:
    """Each window has a margin of `context` times its group's size."""
    cells = np.logical_or.reduceat(
        np.logical_or.reduceat(holes, np.arange(0, holes.shape[0], _CELL)),
        np.arange(0, holes.shape[1], _CELL),
        1,
    )
    for group in _groups(cells):
        member = np.zeros_like(cells)
        member[tuple(group.T)] = True
        rows, columns = (
            np.flatnonzero(member.any(1 - axis).repeat(_CELL)[: holes.shape[axis]]) for axis in (0, 1)
        )
        own = holes[np.ix_(rows, columns)] & member[np.ix_(rows // _CELL, columns // _CELL)]
        occupied = [
            np.isin(np.arange(length), line[own.any(1 - axis)])
            for axis, (length, line) in enumerate(zip(holes.shape, (rows, columns), strict=True))
        ]
        margin = max(least_margin, int(context * np.sqrt(own.sum())))
        (rows, real_rows), (columns, real_columns) = (_axis(line, margin) for line in occupied)
        pixels, is_real = np.ix_(rows, columns), np.outer(real_rows, real_columns)
        yield Region(
            pixels, is_real, holes[pixels] & member[np.ix_(rows // _CELL, columns // _CELL)] & is_real
        )
