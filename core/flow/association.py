"""Association fields: where each pixel lands after 1, 2, 4, ... steps along the flow (Peyré 2009, III-A)."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Array, Field
from ..parallel import strips


def _landings(moves: Field) -> Array:
    """Flat indices of the pixels nearest to the ends of the moves, on the torus."""
    height, width = moves.shape
    reach = int(max(np.abs(moves.real).max(), np.abs(moves.imag).max())) + 2
    row_starts = (np.arange(-reach, height + reach) % height * width).astype(np.int32)
    columns = (np.arange(-reach, width + reach) % width).astype(np.int32)
    down, right = (np.arange(side, dtype=np.float32) + np.float32(reach + 0.5) for side in moves.shape)
    landings = np.empty(moves.shape, np.int32)
    for rows in strips(height, width):
        landings[rows] = row_starts.take((down[rows, None] - moves[rows].imag).astype(np.intp))
        landings[rows] += columns.take((right + moves[rows].real).astype(np.intp))
    return landings


def _continued(moves: Field, landings: Array) -> Field:
    """Each move followed by the one that starts where it lands, keeping its heading across cuts."""
    longer = np.empty_like(moves)
    for rows in strips(*moves.shape):
        first, second = moves[rows], moves.take(landings[rows])
        agreement = first.real * second.real + first.imag * second.imag
        np.negative(second, out=second, where=agreement < 0)
        np.add(first, second, out=longer[rows])
    return longer


def association_fields(directions: Field, scales: int) -> Iterator[Array]:
    """Doubling the unrounded moves takes one pass per scale, where tracing would take 2^scale."""
    moves = _continued(directions, _landings(directions)) * np.float32(0.5)  # Heun's step
    for scale in range(scales):
        landings = _landings(moves)
        yield landings
        if scale + 1 < scales:
            moves = _continued(moves, landings)
