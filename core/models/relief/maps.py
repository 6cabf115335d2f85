"""A material's whole set of maps, from those that it has and from any planes that were guessed."""

import math

import numpy as np

from ...arrays import Array, Plane, Planes
from ...parallel import for_strips
from ...transforms.color import BLACK, color_count
from ...transforms.edges import Wraps
from ...transforms.histogram import thinned
from ...transforms.relief import depth_between, filtered, normal_map_of, relief_of_normals
from .substances import USUAL_ROUGHNESS

RELIEF, SHADING = "relief", "shading"  # the roles of guessed planes, which no caller ever gets
CARRIED = 1 / 16  # They are scaled by this, so that they stay below 1 and are not taken for highlights.
DERIVED = ("height", "normal", "roughness", "occlusion")
_BROADEST_WAVES = 2  # across the picture; broader ones come from the cuts between pieces, and fade
_CLIPPED = 2e-4  # the share of the heights that may lie below 0, and above 1
_LEAST_DEPTH = 1 / 70  # of the picture's side between heights 0 and 1, so that flat things stay near one half
_LEAST_DEPTH_PIXELS = 6
_OCCLUSION_GAIN = 0.5  # A height field loses its sky at 0.25, and real gaps have overhangs too.
_FITTED_PIXELS = 256**2
_FAINT_SHADING = 0.02  # as a logarithm; fainter shading is taken for grey
_SHADING_SHARES = (0.7, 1.3)  # A sky tints no more than this. The rest is the hollows' own colour.
_DUST = 0.5  # of the way to full roughness, in a hollow that no light reaches


def _least_depth(plane: Plane) -> float:
    return max(_LEAST_DEPTH_PIXELS, _LEAST_DEPTH * math.sqrt(plane.size))


def _height_of(relief: Plane, wraps: Wraps) -> Plane:
    """Return the height in pixels."""
    screening = np.float32((math.tau * _BROADEST_WAVES) ** 2 / relief.size)
    return filtered(relief, lambda frequency: frequency / (frequency**2 + screening), wraps)


def _height_map(height: Plane) -> Plane:
    """Scale a height in pixels, in place, so that it runs from 0 to 1 with its median at one half."""
    low, level, high = np.quantile(thinned(height.ravel()), (_CLIPPED, 0.5, 1 - _CLIPPED))
    depth = max(2 * (high - level), 2 * (level - low), _least_depth(height))
    height *= np.float32(1 / depth)
    height += np.float32(0.5 - level / depth)
    return height.clip(0, 1, out=height)


def _given_height(parts: dict[str, Planes]) -> Plane:
    """Return the height in pixels. Without normals to tell its depth, it has the least."""
    height = parts["height"][0]
    if "normal" in parts:
        return height * np.float32(depth_between(height, 2 * parts["normal"] - 1))
    is_bounded = height.min() >= 0 and height.max() <= 1
    return height * np.float32(_least_depth(height) / (1 if is_bounded else 8 * height.std() + 1e-6))


def _occlusion(relief: Plane) -> Plane:
    """A relief says how far a place lies below its surroundings, at all scales together. It is used up."""
    below = np.minimum(relief, 0, out=relief)
    below *= np.float32(-_OCCLUSION_GAIN)
    below += 1
    return np.reciprocal(below, out=below)


def completed(parts: dict[str, Planes], wraps: Wraps, made_of: str) -> dict[str, Planes]:
    """Return a material with all the `DERIVED` maps, if it has a relief, a height or OpenGL normals.

    A guessed relief is used up.
    """
    parts = dict(parts)
    if parts.keys() >= {*DERIVED} or not parts.keys() & {RELIEF, "height", "normal"}:
        return parts
    if "height" in parts:
        height = _given_height(parts)
        relief = filtered(height, lambda frequency: frequency, wraps)
    else:
        if RELIEF in parts:
            relief = parts.pop(RELIEF)[0]
            relief /= np.float32(CARRIED)
        else:
            relief = relief_of_normals(2 * parts["normal"] - 1, wraps)
        height = _height_of(relief, wraps)
    occlusion = _occlusion(relief)[None]
    parts.setdefault("occlusion", occlusion)
    if "normal" not in parts:
        parts["normal"] = normal_map_of(height, 1, wraps)
    if "height" not in parts:
        parts["height"] = _height_map(height)[None]
    if "roughness" not in parts:
        parts["roughness"] = 1 - (1 - USUAL_ROUGHNESS[made_of]) * (1 - _DUST + _DUST * occlusion)
    return parts


def _shading_shares(colors: Planes, shading: Plane) -> Array:
    """Return how strongly the shading acts on each channel. Shadows that a blue sky lights lack red most."""
    step = max(1, round(math.sqrt(shading.size / _FITTED_PIXELS)))
    logs, shading = np.log(np.maximum(colors[:, ::step, ::step], 0) + BLACK), shading[::step, ::step]
    covariances = np.einsum("cyx,yx->c", logs, shading - shading.mean()) / shading.size
    covariances = np.maximum(covariances, 0) + np.float32(_FAINT_SHADING**2)
    return np.clip(covariances / covariances.mean(), *_SHADING_SHARES)


def remove_shading(color: Planes, shading: Plane) -> None:
    """Change a colour map in place. Nothing is brightened beyond white, and any alpha stays."""
    colors = color[: color_count(len(color))]
    rates = _shading_shares(colors, shading / np.float32(CARRIED))[:, None, None] * np.float32(-1 / CARRIED)

    def unshade(rows: slice) -> None:
        old = np.ascontiguousarray(colors[:, rows])
        own = np.maximum(old, 0)
        added = (np.exp(shading[rows] * rates) - 1) * (own + BLACK)
        colors[:, rows] = np.minimum(old + np.maximum(added, -own), np.maximum(old, 1))

    for_strips(unshade, *shading.shape)
