"""The one detector of joints: mortar, cracks, gaps, and the outlines of things in a heap.

A small network has learned them from paved and heaped surfaces whose joints are known. It passes over wood
grain, veins, stains and flat print.
"""

import math
from pathlib import Path

import numpy as np

from ..arrays import Plane, Planes, Shape
from ..transforms.blocks import Enlarged
from ..transforms.color import log_colors
from ..transforms.resizing import resize_lanczos
from ..transforms.smoothing import broad_blur
from ..transforms.unet import load_unet, logistic

WEIGHTS = Path(__file__).parent / "weights" / "joints.npz"
SEARCHED_PIXELS = 448**2  # Here cells from a 60th to a half of the picture's side have the sizes learned.
_TONE_WIDTH = 16  # pixels; broader changes are light or colour, and say nothing of joints
_LEAST_CONTRAST = 0.012  # as a logarithm; this keeps the noise on a plain surface small
_MARGIN = 32  # pixels that the network needs to see beyond an edge
_TILE_ZOOMS = (1.5, 0.9, 0.55)  # A tile may show more cells than its photo does, or far fewer.
_TINT_GAINS = (2, 5)  # Within these, tints are made as strong as tone, since they may part stones alone.


def searched_shape(shape: Shape, photo: Shape | None = None) -> Shape:
    """Return the shape at which joints are sought in a photo, or in a picture that is made of a photo."""
    zoom = min(1, math.sqrt(SEARCHED_PIXELS / math.prod(photo or shape)))
    return tuple(max(1, int(side * zoom)) for side in shape)


def joint_inputs(colors: Planes) -> Planes:
    """Return the detail of tone and tints over its local contrast, so that faint joints count too."""
    detail = log_colors(colors)
    detail -= broad_blur(detail, _TONE_WIDTH)
    tone, tints = detail[0].std(), np.hypot(*detail[1:].std((1, 2)))
    detail[1:] *= np.clip(tone / (tints + _LEAST_CONTRAST / 4), *_TINT_GAINS)
    contrast = np.sqrt(broad_blur((detail**2).sum(0), 2 * _TONE_WIDTH))
    return detail / (contrast + np.float32(_LEAST_CONTRAST))


def find_joints(colors: Planes, photo: Shape | None = None) -> Plane:
    """Return the chance that each pixel lies in a joint, for a copy at its `searched_shape`."""
    small = resize_lanczos(colors, searched_shape(colors.shape[1:], photo))
    return logistic(load_unet(WEIGHTS)(joint_inputs(small))[0])


def find_tile_joints(colors: Planes, photo: Shape) -> Plane:
    """Return the same at full size, for a tile whose joints run on across its edges."""
    # Starting from the brightest pixel makes the result the same wherever the tile's edges lie.
    start = np.array(np.unravel_index(colors.sum(0).argmax(), colors.shape[1:]))
    rolled = np.roll(colors, -start, (1, 2))
    small = resize_lanczos(rolled, searched_shape(colors.shape[1:], photo), (True, True))
    padded = np.pad(small, [(0, 0), *[(_MARGIN, _MARGIN)] * 2], "wrap")
    joints = logistic(load_unet(WEIGHTS)(joint_inputs(padded))[0])
    down, across = np.divide(colors.shape[1:], small.shape[1:])
    whole = Enlarged(joints, (down, across), colors.shape[1:], (_MARGIN * down, _MARGIN * across))
    return np.roll(whole.rows(slice(None)), start, (0, 1))


def tile_joints_at_sizes(colors: Planes) -> list[Plane]:
    """Search a tile at several sizes, since that of its cells is not known."""
    shapes = (tuple(max(1, round(side / zoom)) for side in colors.shape[1:]) for zoom in _TILE_ZOOMS)
    return [find_tile_joints(colors, shape) for shape in shapes]
