"""Morphology, mostly on boolean planes."""

import numpy as np

from ..arrays import Array, Shape


def window_sums(plane: Array, shape: Shape) -> Array:
    """The sum under a window at each top left corner where it fits."""
    running = np.pad(plane.cumsum(0).cumsum(1), (1, 0))
    height, width = shape
    before, after = running[:, :-width], running[:, width:]
    return after[height:] - after[:-height] - before[height:] + before[:-height]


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


def linked_roots(count: int, first: Array, second: Array) -> Array:
    """Return for each of so many nodes the lowest that these links join it to (union-find)."""
    roots = np.arange(count)
    while (is_apart := roots[first] != roots[second]).any():
        first, second = roots[first[is_apart]], roots[second[is_apart]]
        roots[np.maximum(first, second)] = np.minimum(first, second)
        while (roots[roots] != roots).any():
            roots = roots[roots]
    return roots


def component_labels(mask: Array) -> Array:
    """A number from 0 for each part of a mask whose pixels share sides, and -1 outside it."""
    starts = mask.copy()
    starts[:, 1:] &= ~mask[:, :-1]
    runs = starts.cumsum().reshape(mask.shape) - 1
    touches = mask[:-1] & mask[1:] & (starts[:-1] | starts[1:])
    roots = linked_roots(np.count_nonzero(starts), runs[:-1][touches], runs[1:][touches])
    numbers = np.unique(roots, return_inverse=True)[1]
    return np.append(numbers, -1)[np.where(mask, runs, -1)]


def connected(seeds: Array, allowed: Array) -> Array:
    """Return the parts of `allowed` that hold a seed (hysteresis)."""
    labels = component_labels(allowed)
    return np.isin(labels, labels[seeds & allowed])


def sliding(values: Array, reach: int, pick: np.ufunc, axes: Shape = (-1,)) -> Array:
    """Return the least or greatest value within reach along these axes, and around their ends."""
    for axis in axes:
        done = 0
        while done < reach:
            step = min(2 * done + 1, reach - done)
            values = pick(values, pick(np.roll(values, step, axis), np.roll(values, -step, axis)))
            done += step
    return values


def near_border(mask: Array, reach: int) -> Array:
    """Flat numbers of the pixels within about `reach` of the other side, without a pass for each step."""
    height, width = mask.shape
    flat = mask.ravel()
    above, left = np.flatnonzero(flat[:-width] != flat[width:]), np.flatnonzero(flat[:-1] != flat[1:])
    left = left[left % width != width - 1]
    rows, columns = np.divmod(np.concatenate([above, above + width, left, left + 1]), width)
    steps = np.arange(1 - reach, reach)[:, None]
    starts, columns = (rows + steps).clip(0, height - 1) * width, (columns + steps).clip(0, width - 1)
    down, right = np.nonzero(np.abs(steps) + np.abs(steps.T) < reach + reach // 2)
    is_near = np.zeros(mask.size, bool)
    is_near[starts[down] + columns[right]] = True
    return np.flatnonzero(is_near)
