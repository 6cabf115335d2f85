"""The view that shows a surface square on: its tilt, its true proportions and its roll."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from statistics import median

import numpy as np

from ...arrays import Field, Shape
from ...transforms.points import IDENTITY, Linear
from ..joints import SEARCHED_PIXELS
from .framing import well_shown
from .lens import Lens, in_perspective
from .lines import Direction, Edges
from .sizes import Sizes
from .sketch import SMALLEST_SIDE, Sketch, centred
from .spectra import Spectra

# Tilts are in units of the change of size from the middle to the end of the long side.
_STEEPEST = 1.5  # about 69 degrees through a usual lens
_SEARCHED = 1  # The grid reaches this far each way.
_GRID_STEP = 0.2
_CLIMBING_STEPS = (0.1, 0.04, 0.015, 0.005)

# The measure of a tilt is the agreement of spectra, plus the evidence of lines and of the sizes of stones.
LINE_WORTH = 1 / 1000  # for each edge of evidence
SIZE_WORTH = 1 / 300  # for each unit of log likelihood
TILT_PRICE = 0.012  # for each unit of tilt, since a steep one has more ways to fit by chance
PLAIN_SLANT = 0.028  # the gain over no tilt from which a surface shows a slant
SHARPER_LINES = 1.9  # times the usual evidence; Voronoi cells reach 1.8, and few made patterns have less
STRAIGHT_SHARE = 0.18  # the evidence of lines over the weight of all edges, from which they are straight
GRAIN_SHARE = 0.4  # the preference for one direction over that weight, from which there is a grain
PLAIN_LINES = 12  # the evidence from which a direction is that of straight lines

_WITHOUT_LINES = 1.2  # Blur hides the smallest things, so sizes alone tell of a tilt this much too small.
_ANGLE_DOUBT = math.radians(25)  # of the angle between two directions, for one edge of evidence
_SURE_LINES = 150  # More evidence makes it no surer, as the tilt is in doubt too.
_LEADING = 3  # times the evidence of the next direction, for lines that plainly lead
_MOST_SHEAR = math.radians(10)  # Lines that miss a right angle by more do not meet at one.
_DIAGONAL = math.radians(12)  # Lines this near to a diagonal were laid so, as herringbone is.


@dataclass(frozen=True)
class View:
    """A map between the sketch and the surface seen square on. Both count places from the middle."""

    tilt: complex
    true: Linear  # from the flat picture to the surface
    directions: list[Direction]  # of the sharpest lines on the surface
    shape: Shape  # of the part of the surface that the photo shows well
    middle: complex = 0j  # of that part
    is_plain: bool = False  # whether the photo looks slanted
    is_sure: bool = False  # Without this, only a pattern can bear it out.

    def to_photo(self, places: Field) -> Field:
        return in_perspective(self.true.inverse(places + np.complex64(self.middle)), self.tilt)

    @property
    def has_right_angles(self) -> bool:
        first, second, _ = self.directions
        skew = abs(np.angle(-((second.vector / first.vector) ** 2))) / 2
        return second.evidence > PLAIN_LINES and float(skew) < _MOST_SHEAR

    def then(self, change: Linear) -> "View":
        vectors = [change.of(one.vector) for one in self.directions]
        directions = [
            Direction(new / abs(new), old.evidence) for old, new in zip(self.directions, vectors, strict=True)
        ]
        return replace(self, true=change.after(self.true), directions=directions)


def _climbed(measure: Callable[[complex], float], tilt: complex, first: complex = 1) -> complex:
    """Return the place of a local maximum, by a pattern search whose first step goes this way."""
    best = measure(tilt)
    for step in _CLIMBING_STEPS:
        turns = [first, -first, 1j * first, -1j * first]
        while turns:
            turn = turns.pop(0)
            if (value := measure(tilt + step * turn)) > best:
                best, tilt, turns = value, tilt + step * turn, [turn, 1j * turn, -1j * turn]
    return tilt


def _best_tilt(sketch: Sketch, edges: Edges, lens: Lens) -> tuple[complex, bool]:
    """Return the tilt that measures best, or 0 if it gains too little, and whether that gain is sure."""
    spectra, sizes, unit = Spectra.of(sketch), Sizes.of(sketch), 2 / max(sketch.shape)

    @cache
    def measure(tilt: complex, line_worth: float = LINE_WORTH) -> float:
        if abs(tilt) > _STEEPEST:
            return -math.inf
        lines = line_worth * edges.evidence(unit * tilt)
        stones = SIZE_WORTH * sizes.evidence(unit * tilt)
        return spectra.agreement(unit * tilt) + lines + stones - TILT_PRICE * abs(tilt)

    def gain(tilt: complex, line_worth: float = LINE_WORTH) -> float:
        """What the opposite tilt gains too comes from the measure, and not from the surface."""
        return measure(tilt, line_worth) - max(measure(0j, line_worth), measure(-tilt, line_worth))

    def directions(tilt: complex) -> list[Direction]:
        return edges.main_directions(unit * tilt, lens.unforeshortening(unit * tilt))

    count = 2 * round(_SEARCHED / _GRID_STEP) + 1
    grid = sorted((centred((count, count)) * _GRID_STEP).ravel().tolist(), key=abs)
    tilt = _climbed(measure, max(grid, key=gain))
    # All tilts on a line through this one keep the first vanishing point, so the second is sought along it.
    across = 1j * directions(tilt)[0].vector
    line = tilt + across * centred((1, 3 * count))[0] * (_GRID_STEP / 3)
    tilt = _climbed(measure, max(line.tolist(), key=measure), across)

    def is_plain(counts_lines: bool) -> bool:
        # A small picture offers fewer windows, and so agrees more by chance.
        return gain(tilt, LINE_WORTH * counts_lines) * sketch.weight.size / SEARCHED_PIXELS > PLAIN_SLANT

    # Grain may fan out by itself, so lines count only if they run in two directions. A few long edges can
    # always be made parallel, so they are sure only if they are far sharper than under other tilts.
    usual = median(edges.evidence(unit * other) for other in grid[: len(grid) // 2 : 3])
    has_two = directions(tilt)[1].evidence > PLAIN_LINES
    is_sure = is_plain(has_two and edges.evidence(unit * tilt) > SHARPER_LINES * usual)
    if not is_sure and not is_plain(has_two):
        return 0j, False
    return unit * tilt * (1 if directions(tilt)[0].evidence > PLAIN_LINES else _WITHOUT_LINES), is_sure


def _directions(sketch: Sketch, edges: Edges, tilt: complex, lens: Lens) -> list[Direction]:
    """Return the main directions of the flat picture. At a slant they show best on a straightened copy."""
    if not tilt:
        return edges.main_directions(0j, IDENTITY)
    true = lens.unforeshortening(tilt)
    flat = true.inverse(centred(sketch.shape))
    found = Edges.of(sketch.at(in_perspective(flat, tilt)))
    return Edges(true.inverse(found.places), true.inverse(found.directions), found.weights).main_directions(
        0j, true
    )


def _proportions(view: View, edges: Edges, lens: Lens) -> Linear:
    first, second, third = view.directions
    if second.evidence > PLAIN_LINES:
        # Hexagons have three directions that are about as plain, and other made things have right angles.
        angle = math.pi / 3 if third.evidence > max(PLAIN_LINES, second.evidence / _LEADING) else math.pi / 2
        doubt = _ANGLE_DOUBT / math.sqrt(min(second.evidence, _SURE_LINES))
        lens = lens.fitted(view.tilt, (first.vector, second.vector), angle, doubt)
    if first.evidence > PLAIN_LINES:
        return lens.unforeshortening(view.tilt)
    # Things that stand up, as pebbles do, are foreshortened less than the ground is.
    choices = [lens.unforeshortening(share * view.tilt) for share in np.linspace(0, 1, 9).tolist()]
    return min(choices, key=lambda true: edges.preference(view.tilt, true))


def _levelled(view: View) -> View:
    """Make lines that nearly meet at right angles do so, and turn the sharpest level, upright or diagonal."""
    first, second, _ = view.directions
    if not view.has_right_angles and first.evidence <= max(PLAIN_LINES, _LEADING * second.evidence):
        return view
    if view.has_right_angles:
        lines = Linear(first.vector, second.vector)
        square = Linear(first.vector, 1j * first.vector * np.sign(lines.area))
        view = view.then(square.after(lines.inverse).times(math.sqrt(abs(lines.area))))
    roll = float(np.angle(first.vector**4)) / 4
    if view.has_right_angles and abs(roll) > math.pi / 4 - _DIAGONAL:
        roll -= math.copysign(math.pi / 4, roll)
    return view.then(IDENTITY.times(complex(np.exp(-1j * roll))))


def find_view(sketch: Sketch, lens: Lens | None) -> View:
    """Without a lens, the photo is taken to be square on and level."""
    edges = Edges.of(sketch)
    if lens is None:
        return View(0j, IDENTITY, edges.main_directions(0j, IDENTITY), sketch.shape)
    tilt, is_plain = _best_tilt(sketch, edges, lens)
    view = View(tilt, IDENTITY, _directions(sketch, edges, tilt, lens), sketch.shape)
    view = view.then(_proportions(view, edges, lens))
    # Curved grain, as of dunes or hair, can pass for a slant. Straight lines and grainless things cannot.
    is_straight = edges.evidence(tilt) > STRAIGHT_SHARE * edges.weights.sum()
    view = _levelled(view) if is_straight else view
    has_no_grain = edges.preference(tilt, view.true) < GRAIN_SHARE * edges.weights.sum()
    is_sure = is_plain and (is_straight or has_no_grain) if tilt else (is_straight and view.has_right_angles)
    view = replace(view, is_plain=is_plain, is_sure=bool(is_sure))
    places, is_shown = well_shown(view.to_photo, sketch)
    shown = places[is_shown] if is_shown.any() else centred(sketch.shape)
    low, high = (complex(pick(shown.real), pick(shown.imag)) for pick in (np.min, np.max))
    shape = tuple(max(SMALLEST_SIDE, int(side)) for side in ((high - low).imag, (high - low).real))
    return replace(view, shape=shape, middle=(low + high) / 2)
