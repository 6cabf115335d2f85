"""Resampling a photo so that its surface is seen square on."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, Field, Planes, Shape
from ...transforms.warp import remap
from ..pattern import Pattern
from .sketch import Sketch, centred

_GRID = 5  # pixels of the sketch between the places that are tried for the frame
_REACH = 2  # times the photo's long side: the side of the square in which they lie
_MOST_ENLARGED = 1.75  # A part of the photo that would be enlarged more is too soft.
_LEAST_KEPT = 0.2  # of the photo's area
_STRAIGHT = 0.5  # pixels of the sketch; a map whose moves have a smaller spread is not worth resampling for
_NEARLY_STRAIGHT = 0.01  # of a repeat: the same, for large repeats
_FIXED_PLAY = 4  # times as much, for a photo that is not to be moved


@dataclass(frozen=True)
class Rectification:
    """It is in the sketch's pixels, with places from its middle."""

    kind: str  # of the reading
    to_photo: Callable[[Field], Field]  # from straight places
    pattern: Pattern | None = None
    doubt: str = ""  # what the artist should know, with a place for the name of the photo


def well_shown(to_photo: Callable[[Field], Field], sketch: Sketch) -> tuple[Field, Array]:
    """Return a grid of straight places, and which of them the photo shows with enough pixels."""
    height, width = sketch.shape
    straight = centred((_REACH * max(height, width) // _GRID,) * 2) * _GRID
    seen = to_photo(straight)
    down, across = np.gradient(seen / _GRID)
    is_inside = (np.abs(seen.real) < width / 2 - 0.5) & (np.abs(seen.imag) < height / 2 - 0.5)
    return straight, is_inside & ((across.conj() * down).imag > _MOST_ENLARGED**-2)


def _largest_rectangle(mask: Array) -> tuple[slice, slice]:
    """For each pair of a top and a bottom row, the longest run of columns that is true between them."""
    best, found, columns = 0, (slice(0, 0), slice(0, 0)), np.arange(mask.shape[1])
    rows = np.flatnonzero(mask.any(1))
    for top in rows:
        is_full = np.logical_and.accumulate(mask[top : rows[-1] + 1], 0)
        runs = columns - np.maximum.accumulate(np.where(is_full, -1, columns), 1)
        areas = runs * np.arange(1, len(runs) + 1)[:, None]
        bottom, right = np.unravel_index(areas.argmax(), areas.shape)
        if areas[bottom, right] > best:
            best = areas[bottom, right]
            found = slice(top, top + bottom + 1), slice(right + 1 - runs[bottom, right], right + 1)
    return found


@dataclass(frozen=True)
class Frame:
    """The straight rectangle that is taken from a photo."""

    rectification: Rectification
    sketch_shape: Shape
    middle: complex
    size: complex  # in pixels of the sketch
    is_straight: bool  # whether the photo is so already

    @classmethod
    def of(cls, rectification: Rectification, sketch: Sketch, is_fixed: bool) -> "Frame | None":
        height, width = sketch.shape
        whole = centred((9, 9)).real * (width / 9) + 1j * centred((9, 9)).imag * (height / 9)
        moves = rectification.to_photo(whole) - whole
        pattern = rectification.pattern
        period = min(filter(None, pattern.cell)) if pattern and not pattern.joints else 0
        play = _FIXED_PLAY if is_fixed else 1
        slack = np.clip(play * _NEARLY_STRAIGHT * period / _STRAIGHT, 1, 2 * play) if period else play
        if moves.std() < slack * _STRAIGHT:
            return cls(rectification, sketch.shape, 0j, complex(width, height), True)
        if is_fixed:
            return None
        straight, is_good = well_shown(rectification.to_photo, sketch)
        kept = straight[_largest_rectangle(is_good)]
        if kept.size * _GRID**2 < _LEAST_KEPT * height * width:
            return None
        centre, diagonal = complex(kept.mean()), complex(kept[-1, -1] - kept[0, 0])
        return cls(rectification, sketch.shape, centre, diagonal, False)

    @property
    def turn(self) -> complex:
        """The direction of its rows in the photo."""
        left, right = self.rectification.to_photo(self.middle + np.array([-0.25, 0.25]) * self.size.real)
        return complex((right - left) / abs(right - left))

    def shape_for(self, photo: Shape) -> Shape:
        shares = np.divide((self.size.imag, self.size.real), self.sketch_shape)
        return tuple(max(1, round(side)) for side in shares * photo)

    def pattern_for(self, shape: tuple[float, ...]) -> Pattern | None:
        """In the pixels of a picture of the frame."""
        pattern = self.rectification.pattern
        if pattern is None:
            return None
        start = self.middle - self.size / 2
        first, length = (start.real, self.size.real) if pattern.row_axis else (start.imag, self.size.imag)
        joints = tuple(joint - first for joint in pattern.joints if 0 <= joint - first <= length)
        if pattern.joints and len(joints) < 2:
            return None
        return replace(pattern, joints=joints).stretched(shape[0] / self.size.imag, shape[1] / self.size.real)

    def cut_to_repeats(self, shape: Shape, axes: list[int]) -> "Frame":
        """The most of it that holds whole repeats along these axes, in a picture of this shape."""
        pattern = self.rectification.pattern
        if pattern is None or (pattern.row_axis is not None and pattern.row_axis not in axes):
            return self
        zoom, middle = max(shape[0] / self.size.imag, shape[1] / self.size.real), self.middle
        if pattern.joints:
            joints = (self.pattern_for((self.size.imag, self.size.real)) or pattern).joints
            axis = pattern.row_axis or 0
            room, unit = shape[axis] / zoom, 1 if axis else 1j
            pairs = [(a, b) for a in joints for b in joints if 0.5 * room < b - a <= room]
            if not pairs:
                return self
            start, end = max(pairs, key=lambda pair: pair[1] - pair[0])
            middle += unit * ((start + end) / 2 - (self.size.real if axis else self.size.imag) / 2)
            zooms = (shape[axis] / (end - start),) * 2
        else:
            tile = tuple(side if axis in axes else 0 for axis, side in enumerate(shape))
            down, across = pattern.stretched(zoom, zoom).zooms(tile, least=0.998)
            zooms = zoom * down, zoom * across
        size = complex(shape[1] / zooms[1], shape[0] / zooms[0])
        is_whole = self.is_straight and abs(size - self.size) < _FIXED_PLAY * _STRAIGHT
        return self if is_whole else replace(self, middle=middle, size=size, is_straight=False)

    def _to_photo(self, shares: Field) -> Field:
        straight = shares.real * self.size.real + 1j * shares.imag * self.size.imag - self.size / 2
        seen = self.rectification.to_photo(straight + self.middle)
        return seen.real / self.sketch_shape[1] + 1j * seen.imag / self.sketch_shape[0] + (0.5 + 0.5j)

    def straightened(self, planes: Planes, shape: Shape) -> Planes:
        """Return a picture of the frame, from the photo at any size."""
        return planes if self.is_straight else remap(planes, self._to_photo, shape)
