"""Tiles that lie in each other, so that each pixel shows one of them and their things stay whole.

Each place of each tile has a standing: how high it lies, plus a broad random drift. A thing has one standing
all over, so every border between two tiles is the outline of the thing on top, or else runs through loose
ground.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Plane, Planes, Shape
from ..photo.things import LOOSE, find_things
from ..transforms.color import luminance
from ..transforms.edges import TILE
from ..transforms.fourier import blur
from ..transforms.gumbel import gumbel_scores
from ..transforms.resizing import resize_lanczos
from ..transforms.watershed import region_means

_MOST_PIXELS = 1024**2  # on which borders are drawn
_DRIFT, _DRIFT_WITH_HEIGHT = 1.3, 0.6  # beside the spread of the heights
_GAP_WIDTH, _GAP_DROP = 8, 0.5  # pixels; and how far a gap lies below its things, in that spread


def _standardized(plane: Plane) -> Plane:
    return (plane - plane.mean()) / (plane.std() + np.float32(1e-6))


def _border_grid(shape: Shape) -> Shape:
    zoom = min(1, math.sqrt(_MOST_PIXELS / math.prod(shape)))
    return tuple(max(1, round(zoom * side)) for side in shape)


@dataclass(frozen=True)
class Layer:
    """A tile on the grid on which borders are drawn."""

    things: Array
    nearness: Plane  # the share of each place's surroundings that things cover
    heights: Plane  # with a spread of about 1
    is_measured: bool  # Otherwise bright counts as high.
    reach: float  # the width of the drifts

    @classmethod
    def of(cls, colors: Planes, height: Plane | None, reach: float) -> "Layer":
        """Heights count up to a width of `reach` pixels."""
        grid = _border_grid(colors.shape[1:])
        reach *= grid[0] / colors.shape[1]
        colors = resize_lanczos(colors, grid, TILE)
        grey = luminance(colors) if height is None else resize_lanczos(height[None], grid, TILE)[0]
        heights = _standardized(blur(grey, 1.5) + blur(grey, 4) - 2 * blur(grey, reach / 3))
        things = find_things(colors)
        nearness = blur((things != LOOSE).astype(np.float32), _GAP_WIDTH)
        return cls(things, nearness, heights, height is not None, reach)

    @property
    def crowding(self) -> Plane:
        """It is 1 among things, and 0 on open ground."""
        return np.clip(3 * self.nearness, 0, 1)


def _means_over(groups: Array, values: Plane) -> Plane:
    return np.where(groups == LOOSE, values, region_means(groups + 1, values)[groups + 1])


def _evened(values: Plane, layers: Sequence[Layer], number: int) -> Plane:
    """Average a layer's values over each of its things. Its loose ground must not cut the others' either."""
    groups = layers[number].things
    for other in (*layers[:number], *layers[number + 1 :]):
        is_under = (groups == LOOSE) & (other.things != LOOSE)
        groups = np.where(is_under, other.things + groups.max() + 1, groups)
    return _means_over(groups, values)


def _standing(layers: Sequence[Layer], number: int, drift: Plane) -> Plane:
    """Ground among things lies below the lowest of them, or a gap would show without its stones."""
    own, is_thing = layers[number], layers[number].things != LOOSE
    crowding = np.max([layer.crowding for layer in layers], 0)
    standing = _means_over(own.things, drift + own.heights * np.where(is_thing, 1, 1 - crowding))
    lowness = blur(np.exp(-standing.clip(-4, 4)) * is_thing, _GAP_WIDTH)
    nearby = -np.log(np.maximum(lowness, 1e-4) / np.maximum(own.nearness, 1e-3))
    ground = standing + own.crowding * (np.minimum(standing, nearby) - _GAP_DROP - standing)
    return _evened(np.where(is_thing, standing, ground), layers, number)


def _drift(layers: Sequence[Layer], rng: np.random.Generator) -> Plane:
    strength = _DRIFT_WITH_HEIGHT if any(layer.is_measured for layer in layers) else _DRIFT
    noise = rng.standard_normal(layers[0].things.shape, np.float32)
    return np.float32(strength) * _standardized(blur(noise, layers[0].reach / 4))


def soft_shares(shares: Planes, shape: Shape) -> Planes:
    """Return shares on the grid at a tile's size, with borders that are not jagged."""
    for axis in (1, 2):
        shares = (np.roll(shares, 1, axis) + np.roll(shares, -1, axis) + 3 * shares) * np.float32(0.2)
    return resize_lanczos(shares, shape, TILE)


def mix_shares(
    layers: Sequence[Layer], weights: Sequence[Plane], shape: Shape, rng: np.random.Generator
) -> Planes:
    """Return each layer's share of each pixel."""
    grid, standings, evened = layers[0].things.shape, [], []
    for number, weight in enumerate(weights):
        standings.append(_standing(layers, number, _drift(layers, rng)))
        if weight.size > 1:
            weight = _evened(resize_lanczos(weight[None], grid, TILE)[0], layers, number)
        evened.append(weight)
    top = gumbel_scores(standings, evened).argmax(0)
    shares = soft_shares((top == np.arange(len(layers))[:, None, None]).astype(np.float32), shape)
    return shares / shares.sum(0)


def morph_order(first: Layer, second: Layer, rng: np.random.Generator) -> Plane:
    """Return for each place of the grid how late it passes from the first layer to the second.

    The first's things go from the lowest up, and bare the second. The second's come from the highest down,
    and lie on the first.
    """
    layers = first, second
    drift = np.float32(math.sqrt(2)) * _drift(layers, rng)  # A mix has one for each layer.
    going, coming = _standing(layers, 0, drift), -_standing(layers, 1, -drift)
    return np.minimum(going - going.mean(), coming - coming.mean())
