"""Finding a surface's tilt, by one measure that adds up all kinds of evidence."""

from collections.abc import Callable
from functools import cache
from operator import itemgetter
from typing import TypeAlias

import numpy as np

from ...arrays import Field
from ...transforms.points import Linear
from ..joints import SEARCHED_PIXELS
from .lens import Lens
from .lines import PLAIN_LINES, STRAIGHT_SHARE, Edges, Pencil
from .sizes import size_evidence, whole_stones
from .sketch import Sketch, centred, dot
from .spacing import spacing_evidence
from .spectra import spectra_of

Measure: TypeAlias = Callable[[complex], float]  # of a tilt
Gained: TypeAlias = tuple[float, complex]  # a gain over no tilt, and the tilt

# Tilts are in units of the change of size from the middle to the end of the long side.
_STEEPEST = 1.2  # about 65 degrees through a usual lens
_ACROSS = np.linspace(-_STEEPEST, _STEEPEST, 97)  # the tilts that are tried across a pencil
_CROSSING_EDGES = 400  # The clearest vote on these.
_GRID_STEP = 0.3  # between those that are tried without one
_CLIMBING_STEPS = (0.15, 0.06, 0.02)

# The measure of a tilt is the agreement of spectra, plus each kind of evidence times its worth.
FANNING_WORTH = 1 / 1000  # for each edge that a pencil gains by fanning out
CROSSING_WORTH = 1 / 200  # for each edge of a second pencil
SPACING_WORTH = 1 / 100  # for each unit of log likelihood
SIZE_WORTH = 1 / 300  # the same
ACROSS_PRICE = 0.03  # for any tilt across a pencil; chance gains less on nine in ten square-on snapshots
PLAIN_SLANT = 0.028  # the gain over no tilt from which a surface shows a slant


def _by_spectra(sketch: Sketch, alike: Measure) -> Gained:
    """Return the tilt under which the surface looks most alike everywhere."""
    stones, unit = whole_stones(sketch), 2 / max(sketch.shape)

    @cache
    def measure(tilt: complex) -> float:
        return alike(unit * tilt) + SIZE_WORTH * size_evidence(*stones, unit * tilt)

    def gain(tilt: complex) -> float:
        """What the opposite tilt gains too comes from the measure, and not from the surface."""
        return measure(tilt) - max(measure(0j), measure(-tilt))

    grid = centred((7, 7)) * _GRID_STEP
    tilt = max(sorted(grid[np.abs(grid) < 1].tolist(), key=abs), key=gain)
    for step in _CLIMBING_STEPS * 2:
        tilt = max((tilt + step * turn for turn in (0, 1, -1, 1j, -1j)), key=measure)
    return gain(tilt), unit * tilt


def _crossing(pencil: Pencil, true: Linear) -> Field:
    """Return flat headings that cross a pencil's on the surface."""
    headings = true.inverse(true.of(pencil.heading) * np.exp(1j * np.radians(np.arange(30, 151, 3))))
    return headings / np.abs(headings)


def _by_lines(sketch: Sketch, alike: Measure, edges: Edges, pencil: Pencil, lens: Lens) -> Gained:
    """Return the best of the tilts that make a pencil's lines parallel."""
    unit = 2 / max(sketch.shape)
    tilts, middle = pencil.tilts(unit * _ACROSS), len(_ACROSS) // 2
    agreement = np.interp(_ACROSS, _ACROSS[::4], [alike(tilt) for tilt in tilts[::4].tolist()])
    headings = np.array([_crossing(pencil, lens.unforeshortening(tilt)) for tilt in tilts.tolist()])
    others = edges.apart_from(pencil)[:_CROSSING_EDGES]
    crossing = others.evidence(headings, -dot(tilts[:, None], headings)).max(1)
    across = CROSSING_WORTH * crossing + SPACING_WORTH * spacing_evidence(sketch, pencil, unit * _ACROSS)
    measures = agreement + across - ACROSS_PRICE * (_ACROSS != 0)
    best = int(measures.argmax())
    fanning = FANNING_WORTH * (pencil.evidence - edges.evidence(np.array(pencil.heading), np.zeros(1))[0])
    gain = measures[best] - measures[middle] + agreement[middle] - alike(0j) + fanning
    return gain, complex(tilts[best])


def find_tilt(sketch: Sketch, edges: Edges, lens: Lens) -> complex:
    """Return the tilt that gains most, or 0 if none gains enough."""
    alike, pencil = spectra_of(sketch), edges.best_pencil(2 * _STEEPEST / max(sketch.shape))
    is_straight = pencil.evidence > STRAIGHT_SHARE * edges.total_weight
    gain, tilt = (0, 0j) if is_straight else _by_spectra(sketch, alike)
    # A few long edges can always be made parallel, so they count only if the spectra hint at a slant too.
    if pencil.evidence > PLAIN_LINES and (is_straight or gain > PLAIN_SLANT / 2):
        gain, tilt = max((gain, tilt), _by_lines(sketch, alike, edges, pencil, lens), key=itemgetter(0))
    # A small picture offers less evidence, and so agrees more by chance.
    return tilt if gain * sketch.weight.size / SEARCHED_PIXELS > PLAIN_SLANT else 0j
