"""Grouplet inpainting (Peyré 2009, section IV and table 4)."""

from functools import partial

import numpy as np

from ...arrays import Array, Plane
from ...flow.association import association_fields
from ...flow.direction import Flow
from ...flow.estimate import gradient
from ...flow.fields import unit
from ...monitor import Monitor
from ...parallel import parallel_map
from ...transforms.fourier import blur
from ...transforms.grouplet import GroupletFrame

_ROUNDS, _ROUNDS_PER_FLOW, _MOMENTUM = 30, 3, 0.6
_SCALES = 3
_BLURS = (0.55, 1, 2, 4)
_FIRST_THRESHOLD, _LAST_THRESHOLD = 2.0, 0.15  # of the picture's spread
_COARSE_SHARE = 0.15  # the coarse layer holds the stripes themselves, so it is hardly shrunk


def _frames(plane: Plane) -> list[GroupletFrame]:
    """Along the finest stripes, both ways, so that the rounding errors of one frame offset the other's."""
    orientation = unit(-blur(gradient(plane - blur(plane, 3), 0.6) ** 2, 3))
    directions = Flow.of(orientation, periodic=False).directions(plane.shape)
    fields = (association_fields(field, _SCALES) for field in (directions, -directions))
    return parallel_map(lambda associations: GroupletFrame.plan(plane.shape, associations), fields)


def _sparse(bands: list[Plane], threshold: float, frame: GroupletFrame) -> Plane:
    """Equation 17, on full-size bands: decimated ones would smear stripes that are a few pixels wide."""
    total = np.zeros_like(bands[0])
    for level, band in enumerate(bands):
        limits = np.array([*[1] * _SCALES, _COARSE_SHARE], np.float32) * threshold / 2**level
        layers = zip(frame.analyze(band), limits, strict=True)
        total += frame.reconstruct([layer - np.clip(layer, -limit, limit) for layer, limit in layers])
    return total


def fill_by_grouplets(
    plane: Plane, holes: Array, noise: float, rng: np.random.Generator, monitor: Monitor
) -> Plane:
    """`plane` holds a smooth first guess in the holes. The flow is estimated anew as they fill."""
    known, earlier = plane, plane
    spread = float(plane.std()) + 1e-6
    thresholds = np.geomspace(_FIRST_THRESHOLD * spread, max(_LAST_THRESHOLD * spread, noise), _ROUNDS)
    for done, threshold in enumerate(thresholds):
        ahead = np.where(holes, plane + np.float32(_MOMENTUM) * (plane - earlier), known)
        if done % _ROUNDS_PER_FLOW == 0:
            frames = _frames(ahead)
        levels = [ahead, *(blur(ahead, sigma) for sigma in _BLURS)]
        shrunk = parallel_map(partial(_sparse, list(-np.diff(levels, axis=0)), float(threshold)), frames)
        earlier = plane
        plane = levels[-1] + np.mean(shrunk, 0)
        monitor.progress((done + 1) / _ROUNDS)
    return plane
