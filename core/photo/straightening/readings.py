"""The ways to read a surface, compared by one measure: how much of its sketch each foretells.

A lattice foretells each repeat from the others, and rows each row. Planks foretell their joints from the
other parts of the same joints. Irregular cells foretell only that joints run on. Each reading pays a price
for what it would force on the result, and a surface is plain if none earns its price.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, Plane
from ...monitor import Monitor
from ...parallel import parallel_map
from ...transforms.smoothing import binomial_blur, broad_blur
from .bend import Bend, fit_bend
from .guesses import guess_repeats
from .lines import PLAIN_LINES
from .repeats import LATTICE, PLANKS, ROWS, planks_along, rows_along
from .sketch import DETAIL, JOINT_GAIN, JOINTS, Sketch
from .slant import View

CELLS, PLAIN = "cells", "plain"
PRICES = {LATTICE: 0.11, ROWS: 0.11, PLANKS: 0.33, CELLS: 0.16, PLAIN: 0.0}
_FEW_PRICE = 0.4  # more, over the repeats along a side; few are easily bent into agreement
_SMALL_PRICE = 35  # more, over the pixels along a side
_UNSURE_PRICE = 0.25  # more, if the pattern has to bear out a slant too
_CHANCE = 0.11  # of its gain: what a lattice finds beyond its own rows by chance
_CELL_SHARE = 0.25  # of the joints' variance, which irregular cells count as foretelling
_GRAIN_SHARE, _CHANCE_ROWS = 0.1, 2  # Any rows foretell this share of straight grain, and so few all of it.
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
    doubt: float = 0  # a further price, for what may agree by chance

    @property
    def worth(self) -> float:
        """The gain, less the price."""
        return self.gain * (1 - _CHANCE * (self.kind == LATTICE)) - PRICES[self.kind] - self.doubt


def _gain(variances: Array, shares: Array) -> float:
    """Return the log likelihood that is gained by foretelling these shares of each plane's variance."""
    return float(np.log((variances + _NOISE) / (variances * (1 - shares) + _NOISE)).sum())


def foretold(flat: Sketch, bend: Bend) -> Array:
    """Return the share of each plane's variance that the other repeats foretell."""
    expected = bend.repeat.expected(flat, bend.straight_pixels(flat.shape), _BIN_SIDE)
    # With few repeats, some parts show only once. They speak neither for the pattern nor much against it.
    counted = flat.planes * np.where(expected[DETAIL] == 0, np.float32(_SEEN_ONCE), np.float32(1))
    # This is the correlation between two repeats, and so is the same however many there are.
    both, own = (np.einsum("cyx,cyx->c", flat.planes, other) for other in (expected, counted))
    return np.clip(both / (own + 1e-9), 0, 1)


def _cell_gain(variance: Array) -> float:
    return _gain(variance, np.array(_CELL_SHARE))


def shows_cells(joints: Plane) -> bool:
    """Return whether a picture with these joints is better read as cells than as plain."""
    variance = JOINT_GAIN**2 * binomial_blur(binomial_blur(joints)).var()
    return _cell_gain(variance) > PRICES[CELLS]


def _own_rows(bend: Bend, along: complex) -> Bend:
    """Return the rows of a lattice that run most nearly this way. It must beat them under the same bend."""
    steps = bend.repeat.steps
    rows = steps.first, steps.second, steps.first + steps.second, steps.first - steps.second
    row = min(rows, key=lambda row: abs(np.sin(np.angle(row / along))))
    return replace(bend, repeat=rows_along(row / abs(row), abs(steps.area / row)))


def scored_readings(flat: Sketch, view: View, monitor: Monitor) -> list[Scored]:
    """Return the readings of a flat sketch, the best first."""
    soft = flat.blurred.blurred
    variances = soft.variances
    # The fewer the joints, the larger the cells, and the more a joint may stray from its place.
    play = min(_JOINT_PLAY / (flat.joint_share + 1e-6), _MOST_PLAY)
    soft.planes[JOINTS] = broad_blur(soft.planes[JOINTS], play)
    soft.planes[...] *= soft.weight
    grain = foretold(soft, Bend.none(planks_along(view.lines[0].heading, flat.shape), flat.shape))[DETAIL]

    def scored(bend: Bend) -> Scored:
        shares, kind = foretold(soft, bend), bend.repeat.kind
        step = abs(bend.repeat.steps.second) * (kind != PLANKS)
        # Straight grain can be bent into a few rows by chance, and only joints make planks.
        chance = 1 if kind == PLANKS else grain * (_GRAIN_SHARE + _CHANCE_ROWS * step / min(flat.shape))
        shares[DETAIL] = max(0, shares[DETAIL] - chance)
        doubt = (_SMALL_PRICE + _FEW_PRICE * step) / math.sqrt(flat.weight.sum() + 1)
        doubt += _UNSURE_PRICE * (view.is_steep and not view.is_sure)
        return Scored(kind, _gain(variances, shares), bend, doubt)

    readings = [Scored(PLAIN, 0), Scored(CELLS, _cell_gain(variances[JOINTS]))]
    directions = [one for one in view.lines if one.evidence > PLAIN_LINES]
    monitor.progress(0.2)
    readings += parallel_map(lambda guess: scored(fit_bend(flat, guess)), guess_repeats(flat, directions))
    monitor.progress(0.8)
    best = max(readings, key=lambda reading: reading.worth)
    if best.bend and best.kind == LATTICE:
        readings += (scored(_own_rows(best.bend, line.heading)) for line in directions)
    return sorted(readings, key=lambda reading: -reading.worth)
