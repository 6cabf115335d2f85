"""Folds and tears, where a photo strays from its lattice."""

import numpy as np

from ..arrays import Array
from ..transforms.masks import connected, dilated
from ..transforms.points import Linear
from ..transforms.smoothing import broad_blur
from .straightening.framing import Frame
from .straightening.repeats import LATTICE, Repeat
from .straightening.sketch import Sketch, centred

_STRAYING = 1.5  # times the usual misfit, at a crease's edge
_CREASED = 5.0  # times the usual misfit, somewhere within it
_PLAIN_MISFIT = 0.45  # Nine planted creases all passed this, and eight of nine clean lattices did not.
_MOST_CREASED = 0.4  # of the photo; more means that the lattice is wrong
_MARGIN = 7  # pixels of the sketch
_FEWEST_REPEATS = 12  # for the others to say what is usual


def find_creases(sketch: Sketch, frame: Frame) -> Array | None:
    """Return a small mask of the creases in the straightened photo, or None if no lattice shows any."""
    shape = frame.shape_for(sketch.shape)
    pattern = frame.pattern_for(shape)
    if not pattern or not pattern.basis:
        return None
    straight = frame.straightened(np.array([*sketch.blurred.planes, sketch.weight]), shape)
    repeat, usable = Repeat(LATTICE, Linear(*pattern.basis)), straight[-1] > 0.9
    if np.count_nonzero(usable) < _FEWEST_REPEATS * abs(repeat.steps.area):
        return None
    # A cell of another colour still fits, so only fine shapes are compared.
    width = max(2, repeat.period / 4)
    seen = (straight[:-1] - broad_blur(straight[:-1], width)) * usable
    usual = repeat.expected(Sketch(seen, usable.astype(np.float32), 0), centred(shape), 1)
    both, own, others = broad_blur(np.array([seen * usual, seen * seen, usual * usual]).sum(1), width)
    misfit = 1 - both / np.sqrt(own * others + np.float32(1e-9))
    typical = np.median(misfit[usable]) + 0.01
    seeds = misfit > max(_CREASED * typical, _PLAIN_MISFIT)
    creases = dilated(connected(seeds, (misfit > _STRAYING * typical) & usable), _MARGIN)
    return creases if 0 < creases[usable].mean() < _MOST_CREASED else None
