"""Folds and tears, where a photo strays from its lattice."""

import numpy as np

from ...arrays import Array
from ...transforms.blocks import enlarged
from ...transforms.masks import connected, dilated
from ...transforms.smoothing import broad_blur
from .pose import places
from .source import Source

_STRAYING, _CREASED = 1.5, 5.0  # times the usual misfit: at a crease's edge, and somewhere within it
_LEAST_CREASED, _MOST_CREASED = 0.01, 0.4  # of the photo
_MARGIN = 5  # coarse pixels
_FEWEST_REPEATS = 12  # for their mean to say what is usual


def _misfit(source: Source) -> Array:
    """Of each area's fine shapes to those of the mean repeat. A tile of another colour still fits."""
    pattern, usable = source.photo.pattern, source.usable
    assert pattern and pattern.basis
    first, second = pattern.in_repeats(places(usable.shape) * source.factor)
    counts = [max(1, round(abs(step) / source.factor)) for step in pattern.basis]
    first_bin = np.floor(first * counts[0]).astype(np.intp) % counts[0]
    second_bin = np.floor(second * counts[1]).astype(np.intp) % counts[1]
    bins = first_bin * counts[1] + second_bin
    detail = (source.features[0] - broad_blur(source.features[0], min(counts) / 4)) * usable
    sums, seen = (np.bincount(bins.ravel(), values.ravel()) for values in (detail, usable))
    usual = (sums / np.maximum(seen, 1)).astype(np.float32)[bins] * usable
    products = np.array([detail * usual, detail * detail, usual * usual])
    both, own, others = broad_blur(products, max(2, min(counts) / 4))
    return 1 - both / np.sqrt(own * others + np.float32(1e-9))


def uncreased_part(source: Source) -> Array | None:
    """None if the photo has no lattice, or no crease in it."""
    pattern, usable = source.photo.pattern, source.usable
    if not pattern or not pattern.basis:
        return None
    repeat = abs((pattern.basis[0].conjugate() * pattern.basis[1]).imag)
    if np.count_nonzero(usable) * source.factor**2 < _FEWEST_REPEATS * repeat:
        return None
    misfit = _misfit(source)
    misfit /= np.median(misfit[usable]) + np.float32(0.01)
    creases = connected(misfit > _CREASED, (misfit > _STRAYING) & usable)
    creases = dilated(creases, _MARGIN)
    if not _LEAST_CREASED < creases[usable].mean() < _MOST_CREASED:
        return None
    is_creased = enlarged(creases.astype(np.float32), source.factor, source.photo.usable.shape) > 0.3
    return source.photo.usable & ~is_creased
