"""From a sketch and its view to the map that straightens the photo, and the pattern that it then has."""

from dataclasses import replace

import numpy as np

from ...arrays import Plane
from ...monitor import Monitor
from ...transforms.masks import sliding
from ...transforms.points import IDENTITY, Linear
from ..pattern import Pattern
from .bend import Bend, fit_bend, with_local_moves
from .framing import Rectification
from .readings import CELLS, foretold, scored_readings, shows_cells
from .repeats import LATTICE, PLANKS, ROWS, Repeat, planks_along
from .sizes import whole_stones
from .sketch import JOINTS, Sketch, centred, dot
from .slant import View
from .sublattices import full_repeat

_MOST_STEPS = 6  # along each step of a lattice, to reach a rectangle
_SKEW_COST = 12  # for each radian by which that rectangle is skewed
_ROLL_COST = 2  # for each radian by which one of its sides is off level
_SIZE_COST = 1.2  # for the logarithm of its repeats
_FEWEST_JOINTS = 3  # between planks
_NARROWEST_PLANK = 4  # pixels
_FEW_BUTT_JOINTS = 0.1  # the variance of the joints across rows; with more, the rows are of bricks
_CELL_SHARES = (0.005, 0.15)  # of the surface: less is a small cell, and more is the ground between cells
_FEW_CELLS = 8  # that are whole and of such a size
_MOSTLY_CELLS = 0.2  # of the surface, in those
_SURE_LATTICE = 0.8  # a gain; with less, a few cells may only lie on a common grid

FEW_CELLS = (
    "The {} shows only a few whole stones or tiles and no sure repeat, so some may be broken: "
    "take it from further away, or mark the corners of one whole repeat and use Tileable Photo."
)
UNSURE_SLANT = "The {} may be slanted, but too few lines show how: mark its corners if it is."


def _lattice(flat: Sketch, bend: Bend) -> tuple[Bend, Linear, Pattern | None]:
    """Return the bend, the map that levels a lattice by a small rectangle of its repeats, and the pattern."""
    bend, counts = with_local_moves(flat, bend), centred((2 * _MOST_STEPS + 1,) * 2).ravel().astype(complex)
    steps, counts = bend.repeat.steps, counts[counts != 0]
    across, down = steps(counts)[:, None], steps(counts)
    repeats = np.rint((across.conj() * down).imag / abs(steps.area))
    skews = np.abs(np.cos(np.angle(down / across)))
    rolls = np.abs(np.angle(across)) + np.abs(np.angle(down / 1j))
    costs = _SKEW_COST * skews + _ROLL_COST * rolls + _SIZE_COST * np.log(np.maximum(repeats, 1))
    first, second = np.unravel_index(np.where(repeats > 0, costs, np.inf).argmin(), costs.shape)
    seen = Linear(complex(down[first]), complex(down[second]))
    level = Linear(abs(seen.first), 1j * abs(seen.second)).after(seen.inverse)
    basis = level.after(full_repeat(flat, bend) or steps)
    # The full repeat comes back to itself after a whole number of that rectangle's sides.
    multiples = np.arange(1, round(abs(basis.area / level.after(steps).area)) + 1)
    sides = np.outer([1j * abs(seen.second), abs(seen.first)], multiples)
    misses = np.abs(basis.inverse(sides) - basis.inverse(sides).round())
    height, width = np.abs(sides[[0, 1], (misses < 0.01).argmax(1)]).tolist()
    return bend, level, Pattern((height, width), (basis.first, basis.second))


def _long_joints(flat: Sketch, heights: Plane) -> list[float]:
    """Return the heights of the joints that run most of the way across."""
    first = float(np.floor(heights.min()))
    bins = np.rint(heights - first).astype(np.intp).ravel()
    counts = np.bincount(bins, flat.weight.ravel())
    sums = np.bincount(bins, flat.joints.ravel())
    shares = sums / np.maximum(counts, counts.max() / 2)
    is_joint = (shares > 0.5) & (shares == sliding(shares, _NARROWEST_PLANK, np.maximum))
    return (np.flatnonzero(is_joint) + first).tolist()


def _rows(flat: Sketch, bend: Bend) -> tuple[Bend, Linear, Pattern | None]:
    """Return the bend that straightens rows, the turn that levels them or stands them up, and the pattern."""
    along = bend.repeat.steps.first / abs(bend.repeat.steps.first)
    turn, is_upright = complex(np.exp(-0.25j * np.angle(along**4))), abs(along.imag) > abs(along.real)
    period, is_even = abs(bend.repeat.steps.area / bend.repeat.steps.first), bend.repeat.kind != PLANKS
    as_planks = with_local_moves(flat, replace(bend, repeat=planks_along(along, flat.shape)))
    across = flat.variances[JOINTS] * (1 - foretold(flat.blurred, as_planks)[JOINTS])
    is_planks, joints = bool(across < _FEW_BUTT_JOINTS), []
    # Nothing parts one length of a plank or a stripe from the next, so each keeps its own place.
    bend = as_planks if is_planks or not is_even else with_local_moves(flat, bend)
    if bend is as_planks:
        heights = dot((1 if is_upright else 1j) / turn, bend.straight_pixels(flat.shape))
        joints = _long_joints(flat, heights)
        if len(joints) < _FEWEST_JOINTS:
            joints = np.arange(heights.min(), heights.max(), period).tolist()
        period = joints[-1] - joints[0]
    pattern = Pattern((0, period) if is_upright else (period, 0), None, tuple(joints), is_planks)
    return bend, Linear(turn, 1j * turn), pattern if period else None


def _patterned(flat: Sketch, bend: Bend, view: View) -> Rectification | None:
    """Return the map that makes a pattern straight, unless it turns out to have too few planks."""
    if bend.repeat.kind == ROWS and (steps := full_repeat(flat, bend)):
        bend = fit_bend(flat, Repeat(LATTICE, steps))
    final, level, pattern = (_lattice if bend.repeat.kind == LATTICE else _rows)(flat, bend)
    found = Rectification(bend.repeat.kind, lambda at: view.to_photo(final.bent(level.inverse(at))), pattern)
    return found if pattern else None


def _has_few_cells(flat: Sketch, view: View) -> bool:
    """Return whether joints enclose only a few large cells, so that most cuts must cross one."""
    areas = whole_stones(flat)[1] / flat.weight.sum()
    large = areas[(areas > _CELL_SHARES[0]) & (areas < _CELL_SHARES[1])]
    has_large_cells = (view.has_right_angles and view.is_sure) or large.sum() > _MOSTLY_CELLS
    return has_large_cells and len(large) < _FEW_CELLS and shows_cells(flat.joints)


def find_rectification(sketch: Sketch, view: View, monitor: Monitor) -> Rectification:
    """Straighten by the best reading if that has a pattern, or else by the view if that is sure."""
    flat = sketch.at(view.to_photo(centred(view.shape)))
    readings = iter(scored_readings(flat, view, monitor))
    while (best := next(readings)).bend:
        if found := _patterned(flat, best.bend, view):
            is_doubtful = best.kind == LATTICE and best.gain < _SURE_LATTICE and _has_few_cells(flat, view)
            return replace(found, doubt=FEW_CELLS) if is_doubtful else found
    doubt = FEW_CELLS if _has_few_cells(flat, view) else ""
    if view.is_sure and (view.is_steep or best.kind == CELLS):
        return Rectification(best.kind, view.to_photo, None, doubt)
    return Rectification(best.kind, IDENTITY, None, UNSURE_SLANT if view.is_steep else doubt)
