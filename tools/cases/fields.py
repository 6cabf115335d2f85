"""Random numbers and smooth random fields."""

import math

import numpy as np
from PIL import Image

from ...core.arrays import Field, Plane, Planes, Shape
from ...core.transforms.points import places


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def any_turn(rng: np.random.Generator) -> complex:
    return complex(np.exp(2j * np.pi * rng.random()))


def from_middle(shape: Shape) -> Field:
    """Return each pixel's place, from the middle and in halves of the picture's mean side."""
    return (places(shape) - complex(shape[1] - 1, shape[0] - 1) / 2) * (2 / math.sqrt(math.prod(shape)))


def noise(rng: np.random.Generator, shape: Shape, width: float) -> Plane:
    """Return smooth noise with a spread of about 1, whose blobs are about `width` pixels wide."""
    rows, columns = (side / width for side in shape)
    knots = rng.standard_normal((int(rows) + 5, int(columns) + 5), np.float32)
    left, top = rng.uniform(1, 2, 2)
    box = left, top, left + columns, top + rows
    return 1.2 * np.asarray(Image.fromarray(knots).resize(shape[::-1], Image.BICUBIC, box))


def fractal(rng: np.random.Generator, shape: Shape, width: float, roughness: float) -> Plane:
    """Return four octaves of noise, each `roughness` times as strong as the one before."""
    octaves = [roughness**octave * noise(rng, shape, max(1, width / 2.5**octave)) for octave in range(4)]
    return sum(octaves) / math.sqrt(sum(roughness ** (2 * octave) for octave in range(4)))


def ramp(values: Plane) -> Plane:
    """Rise from 0 to 1 while the values rise from -1/2 to 1/2."""
    return np.clip(values + 0.5, 0, 1)


def mixed(first: Planes, second: Planes, share: Plane) -> Planes:
    return first + (second - first) * share


def any_gains(rng: np.random.Generator, tone: float, tint: float, count: int = 1) -> Planes:
    """Return (3, count, 1) factors for colours, with these spreads of their logarithms."""
    logs = rng.normal(0, tone, (1, count, 1)) + rng.normal(0, tint, (3, count, 1))
    return np.exp(logs).astype(np.float32)
