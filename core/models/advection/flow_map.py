"""A steady flow as one picture, along which a shader can slide any still."""

import math

import numpy as np

from ...arrays import Field, Image, Shape
from ...transforms.fourier import blur
from ...transforms.resizing import resize_linear

_PHASE_WIDTH = 0.13  # of the tile; a phase that changed more quickly would stretch the picture


def flow_map_of(velocity: Field, reach: float, shape: Shape, rng: np.random.Generator) -> Image:
    """Red and green are the velocity, over `reach` each way from one half.

    Blue is the phase at which each place renews its picture, so that they never all do at once.
    """
    noise = blur(rng.standard_normal(velocity.shape, np.float32), _PHASE_WIDTH * math.sqrt(velocity.size))
    phase = 0.5 + (noise - noise.mean()) / (6 * noise.std() + np.float32(1e-9))
    stored = velocity / (2 * reach)
    planes = np.array([0.5 + stored.real, 0.5 + stored.imag, phase], np.float32)
    return np.clip(resize_linear(planes, shape), 0, 1).transpose(1, 2, 0)
