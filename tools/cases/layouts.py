"""Ways to part a floor into cells. Each gives the number of the cell at any places.

The unit of length is the usual width of a cell.
"""

from collections.abc import Callable

import numpy as np

from ...core.arrays import Array, Field

CELL_NUMBERS = 4096


def _number(first: Array, second: Array) -> Array:
    return (np.floor(first).astype(int) * 67 + np.floor(second).astype(int)) % CELL_NUMBERS


def squares(places: Field, rng: np.random.Generator) -> Array:
    return _number(places.real, places.imag)


def bond(places: Field, rng: np.random.Generator) -> Array:
    rows = np.floor(places.imag)
    return _number(places.real / rng.uniform(1.5, 3.4) + rows / 2, rows)


def hexagons(places: Field, rng: np.random.Generator) -> Array:
    across, down = places.real, places.imag / np.sqrt(3)
    centres = [np.rint(across - half) + half + 1j * (np.rint(down - half) + half) for half in (0, 0.5)]
    gaps = [np.hypot(across - centre.real, np.sqrt(3) * (down - centre.imag)) for centre in centres]
    nearest = np.where(gaps[0] < gaps[1], *centres)
    return _number(2 * nearest.real, 2 * nearest.imag)


def herringbone(places: Field, rng: np.random.Generator) -> Array:
    length = int(rng.choice([2, 2, 3, 5]))
    turned = places * np.exp(0.25j * np.pi * rng.integers(2))
    across, down = np.floor(turned.real), np.floor(turned.imag)
    step = (across - down) % (2 * length)
    lying, standing = _number(across - step, down), _number(across, down + step - length)
    return np.where(step < length, lying, standing)


def rows(places: Field, rng: np.random.Generator) -> Array:
    """Rows of one height, with cells of any length."""
    row, length = np.floor(places.imag).astype(int), rng.uniform(1, 3)
    along = places.real / length + rng.random(64)[row % 64]
    heads = rng.uniform(0.15, 0.85, CELL_NUMBERS)[_number(along, row)]
    return _number(np.floor(along) + (along % 1 > heads), row)


def planks(places: Field, rng: np.random.Generator) -> Array:
    """Long boards of uneven width."""
    edges = rng.uniform(0.65, 1.35, 400).cumsum() - 200
    row = np.searchsorted(edges, places.imag)
    return _number(places.real / rng.uniform(6, 30) + rng.random(401)[row], row)


def flagstones(places: Field, rng: np.random.Generator) -> Array:
    """Rectangles of several sizes, packed without rows."""
    side = 48
    cells = np.full((side, side), -1)
    sizes = rng.integers(1, 4, (side * side, 2)).tolist()
    for number, (height, width) in enumerate(sizes):
        top, left = divmod(number, side)
        if cells[top, left] < 0:
            is_taken = np.append(cells[top, left : left + width] >= 0, True)
            cells[top : top + height, left : left + is_taken.argmax()] = number
    return cells[np.floor(2 * places.imag).astype(int) % side, np.floor(2 * places.real).astype(int) % side]


def cobbles(places: Field, rng: np.random.Generator) -> Array:
    """Voronoi cells around a shaken grid."""
    shaking = rng.uniform(0.15, 0.55)
    moves = shaking * (rng.uniform(-1, 1, CELL_NUMBERS) + 1j * rng.uniform(-1, 1, CELL_NUMBERS))
    places = places.real / rng.uniform(1, 1.8) + 1j * places.imag
    best, nearest = np.full(places.shape, np.inf), np.zeros(places.shape, int)
    for step in (complex(across, down) for across in (-1, 0, 1) for down in (-1, 0, 1)):
        knots = np.round(places) + step
        numbers = _number(knots.real, knots.imag)
        gaps = np.abs(places - knots - moves[numbers])
        nearest = np.where(gaps < best, numbers, nearest)
        best = np.minimum(best, gaps)
    return nearest


Layout = Callable[[Field, np.random.Generator], Array]
LATTICES: tuple[Layout, ...] = (squares, bond, hexagons, herringbone)
LAYOUTS: tuple[Layout, ...] = (*LATTICES, rows, planks, flagstones, cobbles)
