"""Folds and tears, where a photo strays from its lattice."""

import numpy as np

from ..arrays import Array, Plane
from ..transforms.masks import connected, dilated
from ..transforms.points import places
from ..transforms.smoothing import binomial_blur, broad_blur
from .pattern import Pattern
from .straightening.framing import Frame
from .straightening.sketch import Sketch

_STRAYING = 1.5  # times the usual misfit, at a crease's edge
_CREASED = 5.0  # times the usual misfit, somewhere within it
_PLAIN_MISFIT = 0.45  # Nine planted creases all passed this, and eight of nine clean lattices did not.
_LEAST_CREASED = 0.01  # of the photo; less is chance
_MOST_CREASED = 0.4  # of the photo; more means that the lattice is wrong
_MARGIN = 7  # pixels of the sketch
_FEWEST_REPEATS = 12  # for their mean to say what is usual


def _misfit(grey: Plane, usable: Array, pattern: Pattern) -> Plane:
    """Return how far each area's fine shapes are from the mean repeat's. Another colour still fits."""
    assert pattern.basis
    first, second = pattern.in_repeats(places(usable.shape))
    counts = [max(1, round(abs(step))) for step in pattern.basis]
    first_bin = np.floor(first * counts[0]).astype(np.intp) % counts[0]
    second_bin = np.floor(second * counts[1]).astype(np.intp) % counts[1]
    bins = first_bin * counts[1] + second_bin
    detail = (grey - broad_blur(grey, min(counts) / 4)) * usable
    sums, seen = (np.bincount(bins.ravel(), values.ravel()) for values in (detail, usable))
    usual = (sums / np.maximum(seen, 1)).astype(np.float32)[bins] * usable
    products = np.array([detail * usual, detail * detail, usual * usual])
    both, own, others = broad_blur(products, max(2, min(counts) / 4))
    return 1 - both / np.sqrt(own * others + np.float32(1e-9))


def find_creases(sketch: Sketch, frame: Frame) -> Array | None:
    """Return a small mask of the creases in the straightened photo, or None if no lattice shows any."""
    shape = frame.shape_for(sketch.shape)
    pattern = frame.pattern_for(shape)
    if not pattern or not pattern.basis:
        return None
    grey, weight = frame.straightened(np.array([binomial_blur(sketch.detail), sketch.weight]), shape)
    usable = weight > 0.9
    repeat_area = abs((pattern.basis[0].conjugate() * pattern.basis[1]).imag)
    if np.count_nonzero(usable) < _FEWEST_REPEATS * repeat_area:
        return None
    misfit = _misfit(grey, usable, pattern)
    usual = np.median(misfit[usable]) + 0.01
    seeds = misfit > max(_CREASED * usual, _PLAIN_MISFIT)
    creases = dilated(connected(seeds, (misfit > _STRAYING * usual) & usable), _MARGIN)
    return creases if _LEAST_CREASED < creases[usable].mean() < _MOST_CREASED else None
