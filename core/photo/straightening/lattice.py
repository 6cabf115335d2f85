"""The shifts that move a pattern on to itself, and the shape that its cell has when seen square on."""

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from ...arrays import Array, Plane
from ...transforms.smoothing import binomial_blur
from .sketch import Sketch, centred, dot, looked_up

_SHORTEST, _LONGEST = 5, 0.45  # shifts: in pixels, and as a share of the sketch
_LEAST_LIKENESS, _LEAST_PEAK = 0.3, 0.035
_NEAR_BEST_LIKENESS, _NEAR_BEST_PEAK = 0.72, 0.55
_ARM = 4.5  # pixels from a peak, at which its fall is measured
_LEAST_CELL_SHARE = 0.2
_ORDERS = 17  # of the waves that are measured
_ASYMMETRY, _MOST_DISTORTION = 0.13, 1.6
_MOST_STEPS = 6  # along each basis vector, to reach a cell with level sides


def likeness(sketch: Sketch) -> Plane:
    """The autocorrelation, from 0 to 1, with no shift in the middle."""
    shape = tuple(-(-side * 3 // 64) * 32 for side in sketch.shape)
    detail = binomial_blur(sketch.detail)
    powers = (np.abs(np.fft.rfft2(part, shape)) ** 2 for part in (detail, sketch.weight))
    sums, counts = (np.fft.irfft2(power, shape) for power in powers)
    means = sums / np.maximum(counts, 0.3 * counts[0, 0] + 1e-9)
    return np.fft.fftshift(means / (means[0, 0] + 1e-12))[1:, 1:].astype(np.float32)


def _peaks(alike: Plane, reach: float) -> tuple[Array, Array, Array]:
    """Shifts, their likeness, and how far that falls off even along the ridge that rows make."""
    shifts = centred(alike.shape)
    is_peak = (np.abs(shifts) >= _SHORTEST) & (np.abs(shifts) <= reach) & (alike > _LEAST_LIKENESS / 2)
    is_peak &= shifts.imag + 1e-3 * shifts.real > 0
    for step in product((-1, 0, 1), repeat=2):
        is_peak &= alike >= np.roll(alike, step, (0, 1))
    rows, columns = np.argwhere(is_peak[1:-1, 1:-1]).T + 1
    found, values = shifts[rows, columns].astype(complex), alike[rows, columns]
    for unit, down, right in ((1, 0, 1), (1j, 1, 0)):
        before, after = alike[rows - down, columns - right], alike[rows + down, columns + right]
        found += unit * (after - before) / (2 * (2 * values - before - after) + 1e-9)
    arms = _ARM * np.exp(1j * np.pi * np.arange(24) / 24)
    around = (looked_up(alike, found[:, None] + arms) + looked_up(alike, found[:, None] - arms)) / 2
    return found, values, values - around.max(1, initial=-1)


def _reduced(first: complex, second: complex) -> tuple[complex, complex]:
    """The two shortest vectors of the same lattice (Lagrange)."""
    while True:
        first, second = sorted((first, second), key=abs)
        steps = round((second * first.conjugate()).real / abs(first) ** 2)
        if not steps:
            return first, second
        second -= steps * first


def _repeats_again(alike: Plane, shift: complex, reach: float) -> bool:
    """Multiples of a true repeat are a little less alike. Those of a chance one are far more or far less."""
    multiples = shift * np.arange(1, 5)
    room = np.array(alike.shape) * 0.3
    has_room = (np.abs(multiples.imag) < room[0]) & (np.abs(multiples.real) < room[1])
    multiples = multiples[has_room & (np.abs(multiples) <= reach)]
    values = looked_up(alike, multiples[:, None] + centred((3, 3)).ravel() * 0.8).max(1)
    later = values[1:]
    return not len(later) or bool(later.min() > 0.45 * values[0] and later.max() < values[0] + 0.12)


def _refined(basis: tuple[complex, complex], shifts: Array) -> tuple[complex, complex]:
    """Fitted to the far repeats too, which fix it more exactly."""
    for reach in (2.5, 5, np.inf):
        steps = np.array([dot(wave, shifts) for wave in reciprocal(basis)]).T
        fits = (np.abs(np.rint(steps) @ basis - shifts) < 1.5) & (np.abs(steps).max(1) < reach)
        if fits.any() and np.linalg.matrix_rank(np.rint(steps[fits])) == 2:
            first, second = np.linalg.lstsq(np.rint(steps[fits]), shifts[fits], rcond=None)[0]
            basis = complex(first), complex(second)
    return basis


def find_basis(sketch: Sketch) -> tuple[complex, complex] | None:
    alike = likeness(sketch)
    reach = _LONGEST * max(sketch.shape)
    shifts, values, peaks = _peaks(alike, reach)
    is_clear = peaks > _LEAST_PEAK
    if is_clear.sum() < 2 or values[is_clear].max() < _LEAST_LIKENESS:
        return None
    is_clear &= values > _NEAR_BEST_LIKENESS * values[is_clear].max()
    is_clear &= peaks > _NEAR_BEST_PEAK * peaks[is_clear].max()
    repeats = [shift for shift in shifts[is_clear].tolist() if _repeats_again(alike, shift, reach)]
    candidates = sorted(repeats, key=abs)[:8]
    level = _NEAR_BEST_LIKENESS**2 * values[is_clear].max()
    for first, second in sorted(combinations(candidates, 2), key=lambda pair: abs(pair[1])):
        if abs(np.sin(np.angle(second / first))) < 0.25:
            continue
        first, second = _reduced(first, second)
        diagonal = min(first + second, first - second, key=abs)
        if abs(first) >= _SHORTEST and looked_up(alike, np.array([first, second, diagonal])).min() > level:
            return _refined((first, second), shifts[is_clear])
    return None


def reciprocal(basis: tuple[complex, complex]) -> tuple[complex, complex]:
    """The waves that turn once along one vector and not at all along the other."""
    first, second = basis
    area = (first.conjugate() * second).imag
    return -1j * second / area, 1j * first / area


def amplitudes(sketch: Sketch, phases: tuple[Plane, Plane], weight: Plane | float = 1) -> Array:
    """Of the waves (m, n) from -`_ORDERS` to `_ORDERS`, from the mean cell, given each pixel's phases."""
    bins = 48
    rows, columns = (np.floor(phase * bins).astype(np.intp).ravel() % bins for phase in phases)
    sums = np.bincount(rows * bins + columns, (sketch.detail * weight).ravel(), bins**2)
    counts = np.bincount(rows * bins + columns, (sketch.weight * weight).ravel(), bins**2)
    cell = (sums / (counts + 0.05 * counts.mean() + 1e-9)).reshape(bins, bins)
    orders = np.arange(-_ORDERS, _ORDERS + 1)
    spectrum = np.abs(np.fft.fft2(cell))[np.ix_(orders, orders)] / bins**2
    spectrum[_ORDERS, _ORDERS] = 0
    return spectrum


def explains(strengths: Array, variance: float) -> bool:
    """Whether the mean cell accounts for enough of a picture, beyond what its rows alone do."""
    power = strengths.ravel() ** 2
    orders = np.argwhere(strengths >= 0) - _ORDERS
    first, second = orders[power.argmax()]
    in_rows = power[orders[:, 0] * second == orders[:, 1] * first].sum()
    return bool(power.sum() - in_rows > _LEAST_CELL_SHARE * (variance - in_rows))


def clearest_orders(sketch: Sketch, basis: tuple[complex, complex]) -> Array:
    """Two strong, independent waves (m, n) of the lattice, as rows. Low orders are the surest to follow."""
    waves, places = reciprocal(basis), centred(sketch.shape)
    reach = max(min(sketch.shape) / 5, 1.2 * abs(basis[1]))
    near = np.exp(-0.5 * (np.abs(places - sketch.middle) / reach) ** 2)
    strengths = amplitudes(sketch, (dot(waves[0], places), dot(waves[1], places)), near)
    orders = np.argwhere(strengths >= 0) - _ORDERS
    vectors = orders[:, 0] * waves[0] + orders[:, 1] * waves[1]
    merits = strengths.ravel() / (1 + 0.1 * np.abs(orders).sum(1)) * (np.abs(vectors) < 0.25)
    first = merits.argmax()
    across = np.abs(np.sin(np.angle(vectors / vectors[first])))
    return orders[[first, (merits * across * (across > 0.4)).argmax()]]


def _symmetries(strengths: Array, metric: Array) -> list[Array]:
    """The changes of basis that leave the pattern's waves as strong as they were."""
    orders = np.argwhere(strengths >= 0) - _ORDERS
    found = []
    for entries in product((-1, 0, 1), repeat=4):
        change = np.reshape(entries, (2, 2))
        if abs(entries[0] * entries[3] - entries[1] * entries[2]) != 1:
            continue
        stretches = np.linalg.eigvals(np.linalg.solve(metric, change.T @ metric @ change)).real
        moved = orders @ change
        inside = (np.abs(moved) <= _ORDERS).all(1)
        own, other = strengths.ravel()[inside], strengths[tuple((moved[inside] + _ORDERS).T)]
        if stretches.max() < _MOST_DISTORTION**2 and ((own - other) ** 2).sum() < _ASYMMETRY * (own**2).sum():
            found.append(change)
    return found


@dataclass(frozen=True)
class Cell:
    """A lattice seen square on, with level sides."""

    basis: tuple[complex, complex]
    sides: tuple[float, float]  # the shortest repeats straight down and across


def squared_up(basis: tuple[complex, complex], strengths: Array) -> Cell:
    """Its symmetries undo shear and foreshortening: a mean over them is what each of them leaves alone."""
    vectors = np.array(basis)
    seen = (vectors[:, None] * vectors.conjugate()).real
    metric, symmetries = seen, _symmetries(strengths, seen)
    for _ in range(6):
        metric = np.mean([change.T @ metric @ change for change in symmetries], 0)
    metric *= np.sqrt(np.linalg.det(seen) / np.linalg.det(metric))

    steps = np.array([pair for pair in product(range(-_MOST_STEPS, _MOST_STEPS + 1), repeat=2) if any(pair)])
    in_photo = steps @ vectors
    lengths = np.sqrt(np.einsum("ni,ij,nj->n", steps, metric, steps))
    cosines = np.einsum("ni,ij,mj->nm", steps, metric, steps) / np.outer(lengths, lengths)
    rolls = np.abs(np.angle(in_photo))[:, None] + np.abs(np.angle(in_photo / 1j))
    cells = np.abs(steps[:, :1] * steps[:, 1] - steps[:, 1:] * steps[:, 0])
    costs = 20 * np.abs(cosines) + rolls + 1.4 * np.log(np.maximum(cells, 1))
    costs[(in_photo[:, None].conjugate() * in_photo).imag <= 1e-6] = np.inf
    across, down = np.unravel_index(costs.argmin(), costs.shape)
    level = np.linalg.solve(steps[[across, down]], [lengths[across], 1j * lengths[down]])
    return Cell((complex(level[0]), complex(level[1])), (float(lengths[down]), float(lengths[across])))
