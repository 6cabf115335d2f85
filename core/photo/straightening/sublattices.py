"""The full repeat of a pattern that lies in rows or on a finer grid, as bonds, herringbone and ornaments do.

Rows and grids are found first, since a photo holds many of their steps. What they leave over may repeat too.
"""

import numpy as np

from ...arrays import Array
from ...transforms.fourier import fast_length
from ...transforms.points import Linear
from ...transforms.smoothing import broad_blur
from .bend import Bend
from .guesses import reduced
from .repeats import LATTICE, ROWS, Repeat
from .sketch import Sketch

_BINS = 12  # in a period, each way
_GRID_STEPS = range(2, 15)  # in a full repeat
_ROW_STEPS = range(_BINS // 2, 7 * _BINS)  # the same for rows, along which a step is a bin
_MULTIPLES = np.mgrid[-3:4, :8].reshape(2, -1, 1)  # of a sublattice's two steps, which are compared
_CHANCE_OVERLAP = 0.1  # of the picture; this much that is unrelated joins each comparison
_CHANCE_CELLS = 6  # So many more join it in the plane of detail.
_BETTER_SHARE = 0.35  # of what the better step has more; a photo may barely reach across the other
_SLIGHT = 0.1  # of a plane's variance; smaller residuals count less
_FAINT = 0.001  # a variance, below which a whole plane does
_SIZE_PRICE = 0.04  # of likeness, for the logarithm of a repeat's area, since its multiples are as alike
_LEAST_LIKENESS = 0.25  # Bonds and herringbone with ten cells mostly pass it, and uneven rows seldom do.


def _autocorrelation(flat: Sketch, bend: Bend, grid: Repeat) -> tuple[Array, Array]:
    """Return what each plane's residuals share under whole steps, and the overlap at those steps."""
    side = max(2, grid.period / _BINS)
    folding = grid.folded(bend.straight_pixels(flat.shape), side)
    planes = broad_blur(flat.planes, 0.7 * side) * flat.weight
    rows, columns = folding.rows - folding.rows.min(), folding.columns - folding.columns.min()
    shape = np.prod(folding.shape), rows.max() + 1, columns.max() + 1
    keys = np.ravel_multi_index((folding.bins, rows, columns), shape).ravel()
    sums = [np.bincount(keys, one.ravel(), np.prod(shape)) for one in (*planes, flat.weight)]
    values, alike = np.reshape(sums, (-1, *shape)), (-2, -1) if grid.kind == LATTICE else -1
    energies = (values**2).sum((1, 2, 3))[:, None, None]
    floors = _SLIGHT * energies + _FAINT * energies[-1] + 1e-9
    means = values.sum(alike, keepdims=True)
    values[:-1] -= values[-1] * means[:-1] / (means[-1] + 1e-9)
    padded = [fast_length(2 * side) for side in shape[1:]]
    products = np.fft.irfft2((np.abs(np.fft.rfft2(values, padded)) ** 2).sum(1), padded)
    products = np.fft.fftshift(products / (products[:, :1, :1] + floors), (1, 2))
    return products[:-1], products[-1]


def _sublattices(counts: range, most: int) -> Array:
    """Return all that hold so many steps, in Hermite's normal form: steps across, lean and steps down."""
    sides = [(count // down, down) for count in counts for down in range(1, most + 1) if count % down == 0]
    return np.transpose([(wide, lean - wide // 2, down) for wide, down in sides for lean in range(wide)])


def full_repeat(flat: Sketch, bend: Bend) -> Linear | None:
    """Return the steps of the sublattice under which the residuals agree best, if they agree well."""
    grid, counts = bend.repeat, _GRID_STEPS
    if grid.kind == ROWS:
        grid, counts = Repeat(ROWS, Linear(grid.steps.first / _BINS, grid.steps.second)), _ROW_STEPS
    shared, overlap = _autocorrelation(flat, bend, grid)
    across, lean, down = _sublattices(counts, counts[-1] if grid.kind == LATTICE else 1)
    first, second = _MULTIPLES
    rows = (second * down + len(overlap) // 2).clip(0, len(overlap) - 1)
    columns = (first * across + second * lean + overlap.shape[1] // 2).clip(0, overlap.shape[1] - 1)
    # The tones of a few cells often agree by chance, and their joints seldom do.
    chance = _CHANCE_OVERLAP + np.array([[_CHANCE_CELLS * bend.repeat.period**2 / flat.weight.sum()], [0]])
    # Both steps must hold, or a line that repeats along itself would pass for a lattice.
    groups = (first == 0) & (second > 0), (first > 0) | ((first < 0) & (second > 0))
    shared, overlap = shared[:, rows, columns], overlap[rows, columns]
    one, other = ((shared * group).sum(1) / ((overlap * group).sum(0) + chance) for group in groups)
    likeness = (np.minimum(one, other) + _BETTER_SHARE * np.abs(one - other)).max(0)
    likeness -= _SIZE_PRICE * np.log(across * down / counts[0])
    likeness *= (overlap * groups[1]).sum(0) > _CHANCE_OVERLAP / 2  # The photo must hold the whole repeat.
    best = likeness.argmax()
    steps = reduced(grid.steps.of(across[best]), grid.steps.of(complex(lean[best], down[best])))
    return steps if likeness[best] > _LEAST_LIKENESS and steps.first else None
