"""Morphology on boolean planes."""

import numpy as np

from ..arrays import Array, Shape


def window_sums(plane: Array, shape: Shape) -> Array:
    """The sum under a window at each top left corner where it fits."""
    running = np.pad(plane.cumsum(0).cumsum(1), (1, 0))
    height, width = shape
    return (
        running[height:, width:]
        - running[:-height, width:]
        - running[height:, :-width]
        + running[:-height, :-width]
    )


def dilated(mask: Array, steps: int = 1) -> Array:
    """Grown by `steps` pixels, by a cross and a square in turn so that corners come out round."""
    for step in range(steps):
        tall = mask.copy()
        tall[1:] |= mask[:-1]
        tall[:-1] |= mask[1:]
        sideways = tall if step % 2 else mask
        mask = tall.copy()
        mask[:, 1:] |= sideways[:, :-1]
        mask[:, :-1] |= sideways[:, 1:]
    return mask


def eroded(mask: Array, steps: int = 1) -> Array:
    return ~dilated(~mask, steps)


def opened(mask: Array, steps: int = 1) -> Array:
    """Without its specks and thin lines."""
    return dilated(eroded(mask, steps), steps)


def closed(mask: Array, steps: int = 1) -> Array:
    """Without its small gaps."""
    return eroded(dilated(mask, steps), steps)


def connected(seeds: Array, allowed: Array) -> Array:
    """The parts of `allowed` that hold a seed (hysteresis)."""
    reached = seeds & allowed
    while True:
        grown = dilated(reached) & allowed
        if np.array_equal(grown, reached):
            return reached
        reached = grown
