"""Foam: how much of it there is at each place, and the lace in which it shows."""

import math

import numpy as np

from ...arrays import Field, Plane, Shape
from ...flow.fields import slope_of
from ...flow.motion import strain_rate
from ...transforms.fourier import blur
from ...transforms.histogram import RANKS, Marginal, ramp, smoothstep
from ...transforms.warp import warp
from .noise import fractal_noise

_FAST = 1.4  # times the usual speed
_CHURNED_WIDTH = 0.07  # of the tile: a change of one speed over this width is fully churned
_MOST_CHURN = 0.45  # of full foam
_FLECKS = 0.13  # of full foam, in open water
_COLLAR_WIDTH = 0.012  # of the tile
_MOST_COLLAR = 0.72  # of full foam, so that its lace still shows
_CALM_COLLAR = 0.55  # of a full collar, on a bank that the fluid runs along
_TRAIL_STEPS, _TRAIL_STEP, _TRAIL_KEPT = 24, 0.018, 0.96  # a step is a share of the tile
_TRAIL_SPREAD = 0.003  # of the tile, in each step
_SLOW = 0.3  # of the usual speed; slower fluid leaves shorter trails
_LACE_SOFTNESS = 0.8  # of the lace's range, over which foam thickens


def collars(openness: Plane, steered: Field) -> Plane:
    """Return the foam that obstacles raise. It is thickest around those that stand across the flow."""
    solid, width = (openness == 0).astype(np.float32), max(1, _COLLAR_WIDTH * math.sqrt(openness.size))
    near = blur(solid, width)
    outward = slope_of(near)
    across = blur(np.abs((outward * steered.conj()).real), 3 * width)
    facing = ramp(across / (blur(np.abs(outward), 3 * width) + np.float32(1e-6)), 0.1, 0.5)
    return _MOST_COLLAR * np.sqrt(ramp(near, 0.01, 0.5)) * (_CALM_COLLAR + (1 - _CALM_COLLAR) * facing)


def foam_amounts(relative: Field, raised: Plane | float, canvas: Shape) -> Plane:
    """From 0 to 1: what obstacles and churning raise, and the trails that run downstream from there.

    `relative` is the velocity over the usual speed.
    """
    shear = strain_rate(relative, canvas) * np.float32(_CHURNED_WIDTH * math.sqrt(math.prod(canvas)))
    churn = np.clip(np.maximum(shear - 0.4, np.abs(relative) - _FAST), 0, _MOST_CHURN)
    foam = source = np.maximum(np.maximum(churn, _FLECKS), raised)
    side = math.sqrt(foam.size)
    moves = relative / (np.abs(relative) + np.float32(_SLOW)) * np.float32(_TRAIL_STEP * side)
    for _ in range(_TRAIL_STEPS):
        (carried,) = warp([blur(foam, _TRAIL_SPREAD * side)], moves)
        foam = np.maximum(source, _TRAIL_KEPT * carried)
    return np.clip(blur(foam, 0.8), 0, 1)


def lace(shape: Shape, rng: np.random.Generator) -> Plane:
    """Return a net of threads and bubbles, evenly spread from 0 to 1. The least foam shows at its highest."""
    threads = [-np.abs(fractal_noise(shape, width / 6, width, 1.5, rng)) for width in (1 / 16, 1 / 45)]
    clumps = fractal_noise(shape, 1 / 40, 1 / 10, 1, rng)
    bubbles = fractal_noise(shape, 1 / 500, 1 / 150, 1, rng)
    return Marginal(RANKS).impose(threads[0] + 0.8 * threads[1] + 0.35 * clumps + 0.22 * bubbles)


def foam_of(amounts: Plane, moved_lace: Plane) -> Plane:
    """Full foam covers everything, and less keeps to the lace."""
    thickness = ramp(moved_lace.clip(0, 1) + amounts * (1 + _LACE_SOFTNESS), 1, 1 + _LACE_SOFTNESS)
    return smoothstep(thickness)
