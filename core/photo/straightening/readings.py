"""The ways to read a surface, compared by one measure: how much of its sketch each foretells.

A lattice foretells each repeat from the others, and rows each row. Planks foretell their joints from the
other parts of the same joints. Irregular cells foretell only that joints run on. Each reading pays a price
for what it would force on the result, and a surface is plain if none earns its price.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, Plane
from ...monitor import Monitor
from ...parallel import parallel_map
from ...transforms.smoothing import binomial_blur, broad_blur
from .bend import Bend, fit_bend
from .guesses import guess_repeats
from .repeats import LATTICE, PLANKS, ROWS, planks_along, rows_along
from .sketch import DETAIL, JOINT_GAIN, JOINTS, Sketch
from .slant import PLAIN_LINES, View

CELLS, PLAIN = "cells", "plain"
PRICES = {LATTICE: 0.3, ROWS: 0.28, PLANKS: 0.38, CELLS: 0.16, PLAIN: 0.0}
_CHANCE = 0.12  # of its gain: what a lattice finds beyond its own rows by chance
_CELL_SHARE = 0.25  # of the joints' variance, which irregular cells count as foretelling
_GRAIN_SHARE = 0.1  # of straight grain, which any pattern foretells by chance
_CHANCE_ROWS = 2  # A pattern of so many rows foretells all of it.
_SEEN_ONCE = 0.25  # the weight of a part that no other repeat shows
_NOISE = 0.05  # a variance that nothing can foretell, so that a plane without joints does not count
_JOINT_PLAY = 0.2  # pixels, for a picture that is all joint
_MOST_PLAY = 4  # pixels
_BIN_SIDE = 1.5  # pixels


@dataclass(frozen=True)
class Scored:
    kind: str
    gain: float
    bend: Bend | None = None  # if it has a pattern

    @property
    def worth(self) -> float:
        """The gain, less the price."""
        return self.gain * (1 - _CHANCE * (self.kind == LATTICE)) - PRICES[self.kind]


def _gain(variances: Array, shares: Array) -> float:
    """Return the log likelihood that is gained by foretelling these shares of each plane's variance."""
    return float(np.log((variances + _NOISE) / (variances * (1 - shares) + _NOISE)).sum())


def foretold(flat: Sketch, bend: Bend) -> Array:
    """Return the share of each plane's variance that the other repeats foretell."""
    expected = bend.repeat.expected(flat, bend.straight_pixels(flat.shape), _BIN_SIDE)
    # With few repeats, some parts show only once. They speak neither for the pattern nor much against it.
    counted = flat.planes * np.where(expected[DETAIL] == 0, np.float32(_SEEN_ONCE), np.float32(1))
    pairs = (flat.planes, expected), (flat.planes, counted), (expected, expected)
    both, own, others = (np.einsum("cyx,cyx->c", *pair) for pair in pairs)
    return np.maximum(both, 0) ** 2 / (own * others + 1e-9)


def _cell_gain(variance: Array) -> float:
    return _gain(variance, np.array(_CELL_SHARE))


def shows_cells(joints: Plane) -> bool:
    """Return whether a picture with these joints is better read as cells than as plain."""
    variance = JOINT_GAIN**2 * binomial_blur(binomial_blur(joints)).var()
    return _cell_gain(variance) > PRICES[CELLS]


def _looser(flat: Sketch, bend: Bend, along: complex) -> list[Bend]:
    """Return the readings that ask less than a bend's own, which it must beat under the same bend."""
    steps, looser = bend.repeat.steps, []
    if bend.repeat.kind == LATTICE:
        rows = (steps.first, steps.second, steps.first + steps.second, steps.first - steps.second)
        row = min(rows, key=lambda row: abs(np.sin(np.angle(row / along))))
        along = row / abs(row)
        looser.append(rows_along(along, abs(steps.area / row)))
    else:
        along = steps.first / abs(steps.first)
    return [replace(bend, repeat=repeat) for repeat in (*looser, planks_along(along, flat.shape))]


def scored_readings(flat: Sketch, view: View, monitor: Monitor) -> list[Scored]:
    """Return the readings of a flat sketch, the best first."""
    soft = flat.blurred.blurred
    variances = soft.variances
    # The fewer the joints, the larger the cells, and the more a joint may stray from its place.
    play = min(_JOINT_PLAY / (flat.joint_share + 1e-6), _MOST_PLAY)
    soft.planes[JOINTS] = broad_blur(soft.planes[JOINTS], play)
    soft.planes[...] *= soft.weight

    lengthwise = planks_along(view.directions[0].vector, flat.shape)
    grain = foretold(soft, Bend.none(lengthwise, flat.shape))[DETAIL]

    def scored(bend: Bend) -> Scored:
        shares, kind = foretold(soft, bend), bend.repeat.kind
        # Straight grain can be bent into a few rows by chance, and only joints make planks.
        rows = min(flat.shape) / abs(bend.repeat.steps.second)
        chance = 1 if kind == PLANKS else min(1, grain * (_GRAIN_SHARE + _CHANCE_ROWS / rows))
        shares[DETAIL] = max(0, shares[DETAIL] - chance)
        return Scored(kind, _gain(variances, shares), bend)

    readings = [Scored(PLAIN, 0), Scored(CELLS, _cell_gain(variances[JOINTS]))]
    directions = [one for one in view.directions[:2] if one.evidence > PLAIN_LINES]
    monitor.progress(0.2)
    readings += parallel_map(lambda guess: scored(fit_bend(flat, guess)), guess_repeats(flat, directions))
    monitor.progress(0.8)
    best = max(readings, key=lambda reading: reading.worth)
    if best.bend and best.kind != PLANKS:
        readings += map(scored, _looser(flat, best.bend, view.directions[0].vector))
    return sorted(readings, key=lambda reading: -reading.worth)
