"""The most uniform half of a fine texture, such as cloth, whose look changes from place to place.

Such a texture has no features that the eye would find twice, while any change in it shows.
"""

import math

import numpy as np

from ..arrays import Array, Planes
from ..transforms.blocks import block_mean, padded_block_mean
from ..transforms.resizing import resize_linear
from ..transforms.smoothing import broad_blur
from .examination import Findings
from .features import CHANCE_DISTANCE, Describer, blotchiness, distance_from_usual
from .straightening.sketch import Sketch

_GRID_SIDE = 300  # coarse pixels across the photo
_FACTOR = 5  # pixels that each of them is measured on
_FINE = 0.03  # the blotchiness below which a texture has no features
_LIGHT_WIDTH = 13  # coarse pixels


def find_uneven_half(colors: Planes, sketch: Sketch, findings: Findings | None) -> Array | None:
    """Return a small mask of the half to leave out, or None if the photo is not of that kind."""
    step = max(1, round(math.sqrt(colors[0].size) / (_GRID_SIDE * _FACTOR)))
    small = block_mean(colors, step) if step > 1 else colors
    coarse = padded_block_mean(small, _FACTOR)
    usable = resize_linear(sketch.weight, coarse.shape[1:]) > 0.9
    if not usable.any():
        return None

    def relit(planes: Planes, pitch: int) -> Planes:
        light = findings and findings.light
        return light.removed(planes, findings.cell / pitch) if findings and light else planes

    # Most photos are ruled out on a sample of their pixels, which is far quicker to relight.
    describer = Describer.learn(relit(small[:, ::_FACTOR, ::_FACTOR], step * _FACTOR), usable, 1)
    shapes = describer.shapes(relit(coarse, step * _FACTOR))
    if blotchiness(shapes - broad_blur(shapes, _LIGHT_WIDTH))[usable].mean() > _FINE:
        return None
    small = relit(small, step)
    describer = Describer.learn(small, resize_linear(sketch.weight, small.shape[1:]) > 0.5, _FACTOR)
    distances = distance_from_usual(describer.describe(small, 0), describer.shapes(small)[1], usable)
    median, upper_quartile = np.quantile(distances[usable], (0.5, 0.75))
    return distances > median if upper_quartile > CHANCE_DISTANCE else None
