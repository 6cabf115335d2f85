"""A steady flow as one picture, along which a shader can slide any still."""

import math

import numpy as np

from ...arrays import Array, Field, Image, Shape
from ...flow.fields import unit
from ...transforms.fourier import blur
from ...transforms.histogram import RANKS, Marginal
from ...transforms.resizing import resize_lanczos, resize_linear

STILL = 0.003  # Nothing moves where a map is this near one half, which eight bits cannot hold.
_PHASE_WIDTH = 0.022  # of the tile; with broader areas, what each happens to show would not even out


def flow_map_of(
    velocity: Field, still: Array | None, reach: float, shape: Shape, rng: np.random.Generator
) -> Image:
    """Red and green are the velocity, over `reach` each way from one half. Only what is `still` is grey.

    Blue is the phase at which each place renews its picture. It spreads evenly over the half cycle in
    which one layer gives way to the next, or the whole picture would grow soft and sharp in turn.
    """
    noise = blur(rng.standard_normal(velocity.shape, np.float32), _PHASE_WIDTH * math.sqrt(velocity.size))
    phase = resize_linear(Marginal(RANKS).impose(noise), shape) / 2 + np.float32(0.25)
    stored = resize_linear(velocity / np.float32(2 * reach), shape)
    if velocity.any():
        # Slow fluid creeps on, so that what stands still has the mask's own outline and not the grid's.
        heading = unit(stored + resize_linear(blur(velocity, 2), shape) * np.float32(0.05 / reach))
        stored = np.where(np.abs(stored) < 2 * STILL, 2 * STILL * heading, stored)
    if still is not None:
        stored[resize_lanczos(still[None].astype(np.float32), shape)[0] > 0.2] = 0
    return np.clip(np.dstack([0.5 + stored.real, 0.5 + stored.imag, phase]), 0, 1).astype(np.float32)
