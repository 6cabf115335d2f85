"""Guesses at how a flat sketch repeats, from the shifts that move it on to itself."""

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from ...arrays import Array, Field, Plane
from ...transforms.fourier import fast_length
from ...transforms.points import Linear
from .lines import Pencil
from .repeats import LATTICE, Repeat, planks_along, rows_along
from .sketch import Sketch, centred, looked_up

_SHORTEST = 4.5  # pixels of a shift, at each scale
_LONGEST = 0.7  # of the picture's side
_WIDEST_ROW = 0.4  # of that side; two rows are often alike by chance
_LEAST_OVERLAP = 0.2  # of the picture; the likeness of a smaller overlap is scaled down
_ZOOMS = (1, 2, 4)
_SIDE = 160  # pixels that are searched at each of these
_FAINT = 0.02  # a variance; detail and joints count alike unless one has less
_ARM = 4  # pixels from a peak, at which its fall is measured
_PEAKS = 7  # The shortest and the clearest are paired, this many of each.
_SIZE_PRICE = 0.04  # of likeness, for the logarithm of a repeat's area, since its multiples are as alike
_LEAST_LIKENESS = 0.2  # No guess with less won on 160 pictures, so it is not worth fitting.
_LONG_LINES = 150  # the same for the evidence of the lines of planks


def reduced(first: complex, second: complex) -> Linear:
    """Return the two shortest vectors of the same lattice (Lagrange), or 0 and one if they are parallel."""
    while True:
        first, second = sorted((first, second), key=abs)
        if abs(first) < _SHORTEST:
            return Linear(0, second)
        steps = round((second * first.conjugate()).real / abs(first) ** 2)
        if not steps:
            return Linear(first, second)
        second -= steps * first


@dataclass(frozen=True)
class _Likeness:
    """A sketch's autocorrelation, with no shift in the middle."""

    values: Plane
    zoom: int

    @classmethod
    def of(cls, sketch: Sketch, zoom: int) -> "_Likeness":
        reach = [int(_LONGEST * side) for side in sketch.shape]
        shape = [fast_length(side + more) for side, more in zip(sketch.shape, reach, strict=True)]
        planes = sketch.blurred.planes
        planes /= np.sqrt((planes**2).mean((1, 2), keepdims=True) + np.float32(_FAINT))
        powers = np.abs(np.fft.rfft2([*planes, sketch.weight], shape)) ** 2
        sums, counts = np.fft.irfft2([powers[:-1].sum(0), powers[-1]], shape)
        means = sums / np.maximum(counts, _LEAST_OVERLAP * counts[0, 0] + 1e-9)
        means = np.roll(means, reach, (0, 1))[: 2 * reach[0] + 1, : 2 * reach[1] + 1] / (means[0, 0] + 1e-12)
        return cls(means.astype(np.float32), zoom)

    def at(self, shifts: Field) -> Array:
        return looked_up(self.values[None], shifts)[0]

    def _fall(self, shifts: Field) -> Array:
        """Return how far the likeness falls off in the direction in which it falls least."""
        arms = _ARM * np.exp(1j * np.pi * np.arange(24) / 24)
        around = self.at(shifts[..., None] + arms) + self.at(shifts[..., None] - arms)
        return self.at(shifts) - around.max(-1) / 2

    def _peaks(self) -> list[complex]:
        """Return shifts at which the likeness falls off every way, and so also along the ridge of a row."""
        values, shifts = self.values, centred(self.values.shape)
        is_peak = (np.abs(shifts) >= _SHORTEST) & (values > _LEAST_LIKENESS) & (np.angle(shifts + 1e-3j) > 0)
        for step in product((-1, 0, 1), repeat=2):
            is_peak &= values >= np.roll(values, step, (0, 1))
        found = shifts[is_peak]
        for unit in (1, 1j):
            before, here, after = (self.at(found + unit * step) for step in (-1, 0, 1))
            top_of_parabola = (after - before) / (4 * here - 2 * before - 2 * after + 1e-9)
            found = found + unit * np.clip(top_of_parabola, -1, 1)
        falls = self._fall(found)
        clear = found[falls > falls.max(initial=0) / 2]
        shortest, clearest = clear[np.argsort(np.abs(clear))], found[np.argsort(-falls)]
        return list(dict.fromkeys([*shortest[:_PEAKS].tolist(), *clearest[:_PEAKS].tolist()]))

    def lattices(self) -> list[Repeat]:
        """Return the likeliest lattice, if there is one."""
        bases = [basis for pair in combinations(self._peaks(), 2) if (basis := reduced(*pair)).first]
        if not bases:
            return []
        first, second = np.array([(basis.first, basis.second) for basis in bases]).T
        diagonal = np.where(np.abs(first + second) < np.abs(first - second), first + second, first - second)
        steps = np.array([first, second, diagonal])
        likeness, fall = self.at(steps).mean(0), self._fall(steps).min(0)
        best = int((likeness + fall - _SIZE_PRICE * np.log([abs(basis.area) for basis in bases])).argmax())
        return [Repeat(LATTICE, bases[best].times(self.zoom))] if likeness[best] > _LEAST_LIKENESS else []

    def rows(self, along: complex) -> list[Repeat]:
        """Return the likeliest rows that run this way, if there are any."""
        reach = _WIDEST_ROW / (2 * _LONGEST) / max(np.abs([along.real, along.imag]) / self.values.shape)
        periods = np.arange(_SHORTEST, reach, 0.25)
        shifts = (np.arange(-24, 25, 3)[:, None] + 1j * periods) * along
        likeness = self.at(shifts).mean(0) - np.maximum(self.at(shifts / 2).mean(0), 0)
        inner = likeness[1:-1]
        is_peak = (inner > likeness[:-2]) & (inner >= likeness[2:]) & (inner > _LEAST_LIKENESS / 2)
        if not is_peak.any():
            return []
        periods = periods[1:-1][is_peak]
        period = periods[(inner[is_peak] - _SIZE_PRICE * np.log(periods)).argmax()] * self.zoom
        return [rows_along(along, period)]


def _is_like(one: Repeat, other: Repeat) -> bool:
    """Return whether two guesses have the same steps, in any order or sign."""
    change = one.steps.inverse.after(other.steps)
    is_parallel = one.kind == LATTICE or abs(change.first.imag) < 0.1
    is_whole = all(abs(step - np.round(step)) < 0.1 for step in (change.first, change.second))
    return one.kind == other.kind and is_whole and is_parallel and round(abs(change.area)) == 1


def _around_middle(sketch: Sketch) -> Sketch:
    """Return a square around the middle of the surface, where a pattern is bent least."""
    profiles = sketch.weight.sum(1) + 1e-6, sketch.weight.sum(0) + 1e-6
    middles = [np.average(np.arange(len(profile)), weights=profile) for profile in profiles]
    starts = np.clip(np.subtract(middles, _SIDE / 2), 0, np.maximum(np.subtract(sketch.shape, _SIDE), 0))
    square = tuple(slice(start, start + _SIDE) for start in starts.astype(int))
    return Sketch(sketch.planes[:, *square], sketch.weight[square], sketch.joint_share)


def guess_repeats(flat: Sketch, directions: list[Pencil]) -> list[Repeat]:
    """Return lattices, and rows and planks along these directions, that are worth fitting."""
    guesses, smaller = [], flat
    for zoom in _ZOOMS:
        likeness = _Likeness.of(_around_middle(smaller), zoom)
        smaller = smaller.halved
        guesses += likeness.lattices()
        guesses += [rows for direction in directions for rows in likeness.rows(direction.heading)]
    guesses += [planks_along(one.heading, flat.shape) for one in directions[:1] if one.evidence > _LONG_LINES]
    distinct: list[Repeat] = []
    for guess in guesses:
        if not any(_is_like(guess, known) for known in distinct):
            distinct.append(guess)
    return distinct
