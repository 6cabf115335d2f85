"""The view that shows a surface square on: its tilt, its true proportions and its roll."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Field, Shape
from ...transforms.points import IDENTITY, Linear
from .framing import well_shown
from .lens import Lens, in_perspective
from .lines import PLAIN_LINES, STRAIGHT_SHARE, Edges, Pencil
from .sketch import JOINTS, SMALLEST_SIDE, Sketch, centred
from .tilt import find_tilt

_GRAINLESS = (0.2, 0.45), (0.4, 0.6)  # by the variance of joints: how far edges may prefer one direction
_STRAIGHT_GRAIN = 0.225  # a share as `STRAIGHT_SHARE` is; boards have more, and wavy grain less
_LEFTOVER = 0.3  # of a tilt: how far off it may be at first
_SLIGHT_TILT = 0.1  # The grain of a board tapers by this much.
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
    lines: tuple[Pencil, Pencil]  # the plainest, with their headings on the surface
    shape: Shape  # of the part of the surface that the photo shows well
    middle: complex = 0j  # of that part
    is_steep: bool = False  # whether the photo looks slanted
    is_sure: bool = False  # Without this, only a pattern can bear it out.

    def to_photo(self, places: Field) -> Field:
        return in_perspective(self.true.inverse(places + np.complex64(self.middle)), self.tilt)

    @property
    def has_right_angles(self) -> bool:
        first, second = self.lines
        skew = abs(np.angle(-((second.heading / first.heading) ** 2))) / 2
        return second.evidence > PLAIN_LINES and float(skew) < _MOST_SHEAR

    def then(self, change: Linear) -> "View":
        turned = [(one, change.of(one.heading)) for one in self.lines]
        first, second = (replace(one, heading=heading / abs(heading)) for one, heading in turned)
        return replace(self, true=change.after(self.true), lines=(first, second))


def _two_pencils(edges: Edges, most_fanning: float = 0) -> tuple[Pencil, Pencil]:
    """Return the plainest lines of a picture that is about flat, and the plainest that cross them."""
    first = edges.best_pencil(most_fanning)
    return first, edges.apart_from(first).best_pencil(most_fanning, across=first.heading)


def _refined(sketch: Sketch, tilt: complex, lens: Lens) -> tuple[View, Edges]:
    """Measure the lines again on a flat copy, since a slant magnifies their errors, and return its edges."""
    usual = lens.unforeshortening(tilt)
    edges = Edges.of(sketch.at(in_perspective(usual.inverse(centred(sketch.shape)), tilt)))
    first, second = _two_pencils(edges, _LEFTOVER * abs(tilt))
    if second.evidence > _SURE_LINES / 3:
        rest = 1j * (second.fanning * first.heading - first.fanning * second.heading)
        tilt -= usual.of(rest / Linear(first.heading, second.heading).area)
    return View(tilt, usual, (first, second), sketch.shape), edges


def _in_proportion(view: View, edges: Edges, lens: Lens) -> View:
    """Correct a view through the usual lens by the edges that it shows."""
    (first, second), flat = view.lines, view.then(view.true.inverse)
    if second.evidence > PLAIN_LINES:
        doubt = _ANGLE_DOUBT / math.sqrt(min(second.evidence, _SURE_LINES))
        # Hexagons have a third pencil that is about as plain, and other made things have right angles.
        third = edges.apart_from(first).apart_from(second).best_pencil(across=first.heading)
        angles = [math.pi / 2, math.pi / 3] if third.evidence > second.evidence / _LEADING else [math.pi / 2]
        lens = lens.fitted(view.tilt, (flat.lines[0].heading, flat.lines[1].heading), doubt, *angles)
    if first.evidence > PLAIN_LINES:
        return flat.then(lens.unforeshortening(view.tilt))
    # Things that stand up, as pebbles do, are foreshortened less than the ground is.
    choices = [lens.unforeshortening(share * view.tilt) for share in np.linspace(0, 1, 9).tolist()]
    return flat.then(min(choices, key=lambda true: edges.preference(true.after(view.true.inverse))))


def _levelled(view: View) -> View:
    """Make lines that nearly meet at right angles do so, and turn the sharpest level, upright or diagonal."""
    first, second = view.lines
    if not view.has_right_angles and first.evidence <= max(PLAIN_LINES, _LEADING * second.evidence):
        return view
    if view.has_right_angles:
        lines = Linear(first.heading, second.heading)
        square = Linear(first.heading, 1j * first.heading * np.sign(lines.area))
        view = view.then(square.after(lines.inverse).times(math.sqrt(abs(lines.area))))
    roll = float(np.angle(first.heading**4)) / 4
    if view.has_right_angles and abs(roll) > math.pi / 4 - _DIAGONAL:
        roll -= math.copysign(math.pi / 4, roll)
    return view.then(IDENTITY.times(complex(np.exp(-1j * roll))))


def find_view(sketch: Sketch, lens: Lens | None) -> View:
    """Without a lens, the photo is taken to be square on and level."""
    edges = Edges.of(sketch)
    view = View(0j, IDENTITY, _two_pencils(edges), sketch.shape)
    if lens is None:
        return view
    in_photo = edges.preference(IDENTITY)
    if tilt := find_tilt(sketch, edges, lens):
        view, edges = _refined(sketch, tilt, lens)
    usual, view = view.true, _in_proportion(view, edges, lens)
    straightness = sum(one.evidence for one in view.lines) / (edges.total_weight + 1e-9)
    is_steep = abs(view.tilt) * max(sketch.shape) / 2 > _SLIGHT_TILT
    # Curved grain, as of dunes or hair, can pass for a slant. Straight lines and grainless things cannot.
    most_preference = np.interp(sketch.variances[JOINTS], *_GRAINLESS)
    has_no_grain = (in_photo + edges.preference(view.true.after(usual.inverse))) / 2 < most_preference
    is_real = straightness > _STRAIGHT_GRAIN or has_no_grain
    is_sure = is_real if is_steep else straightness > STRAIGHT_SHARE and view.has_right_angles
    view = _levelled(view) if straightness > STRAIGHT_SHARE else view
    view = replace(view, is_steep=is_steep, is_sure=bool(is_sure))
    places, is_shown = well_shown(view.to_photo, sketch)
    shown = places[is_shown] if is_shown.any() else centred(sketch.shape)
    low, high = (complex(pick(shown.real), pick(shown.imag)) for pick in (np.min, np.max))
    shape = tuple(max(SMALLEST_SIDE, int(side)) for side in ((high - low).imag, (high - low).real))
    return replace(view, shape=shape, middle=(low + high) / 2)
