"""Filling what the first pieces left bare, and covering the worst seams with smaller pieces."""

import numpy as np

from ...arrays import Shape
from ...errors import InputError
from ...monitor import Monitor
from ...transforms.smoothing import broad_blur
from .planner import Planner
from .quilt import Corner, read, write

SMALLEST_WINDOW = 5  # coarse pixels
TOO_LITTLE = "Too little of the picture is left to take patches from: mask less of it."


def shrunk(shape: Shape, share: float) -> Shape:
    return tuple(max(SMALLEST_WINDOW, int(side * share)) for side in shape)


def _corner(row: int, column: int, shape: Shape) -> Corner:
    return row - shape[0] // 2, column - shape[1] // 2


def fill_bare(planner: Planner, shape: Shape, monitor: Monitor) -> None:
    """From the top down, so that each piece has filled pixels to fit."""
    total = np.count_nonzero(planner.quilt.bare)
    while (bare := planner.quilt.bare).any():
        monitor.progress(1 - np.count_nonzero(bare) / total)
        top, left = _corner(*divmod(int(bare.argmax()), bare.shape[1]), shape)
        near = np.pad(read(bare, (top, left), shape), 4).astype(np.float32)
        row, column = divmod(int((broad_blur(near, min(shape) / 8) * near).argmax()), near.shape[1])
        window = shape
        while not planner.place(_corner(top + row - 4, left + column - 4, window), window):
            if max(window) == SMALLEST_WINDOW:
                raise InputError(TOO_LITTLE)
            window = shrunk(window, 0.7)


def mend(planner: Planner, shape: Shape, tries: int, monitor: Monitor, twins: bool = False) -> None:
    """Try a piece of this shape on each of the worst seams, and with `twins` on features that recur."""
    quilt = planner.quilt
    faults = quilt.seam_costs
    if twins:
        faults = faults + 0.5 * planner.usage.twins().take(quilt.origins) * (quilt.origins >= 0)
    faults = broad_blur(faults, min(shape) / 8)
    spared = shrunk(shape, 0.6)
    for done in range(tries):
        monitor.progress(done / tries)
        row, column = divmod(int(faults.argmax()), faults.shape[1])
        if faults[row, column] <= 0:
            break
        planner.place(_corner(row, column, shape), shape)
        write(faults, _corner(row, column, spared), np.zeros(spared, np.float32))
