"""A guess at a surface's height from its colours alone.

Joints are low, be they dark shadow or pale mortar, and between them darker is a little lower. Steps from one
flat colour to another are print, and stay level.
"""

import numpy as np

from ..arrays import Plane, Planes
from ..photo.joints import find_tile_joints
from ..transforms.blocks import block_mean
from ..transforms.fourier import blur, gaussian_gain, plane_of, spectrum_of
from ..transforms.histogram import thinned
from ..transforms.masks import hollows
from ..transforms.relief import normals_from_height

_WIDEST = 1 / 45  # half the width of a hollow, as a share of the picture; anything wider is a colour
_CLEAR_JOINTS = (0.08, 0.25)  # the spread of joints from which they begin to set the depth, and do so wholly
_JOINT_DEPTH = 10  # times the spread of the brightness
_DEEP_CONTRAST = 0.18  # of the logarithm of brightness: real hollows cast this much shadow
_BLACK = np.float32(0.05)
_DEPTH = 1 / 70  # of the picture's side, between heights 0 and 1
_LEAST_DEPTH = 6  # pixels


def _share_without_steps(plane: Plane, reach: int) -> float:
    """Of the contrast. It is low for a chequerboard, or for any flat print."""
    factor = max(1, min(reach // 8, *plane.shape))
    plane, reach = block_mean(plane, factor), reach // factor
    rest = hollows(-plane, reach) - hollows(plane, reach)
    return float(rest.std() / (np.std(plane - blur(plane, 4 * reach)) + 1e-6))


def _depth(grey: Plane, reach: int) -> float:
    """From 0 to 1. Where steps make most of the contrast, the rest is likely print, as a faint figure is."""
    shading = np.clip(np.std(grey - blur(grey, reach)) / _DEEP_CONTRAST, 0.25, 1)
    return float(np.clip(_share_without_steps(grey, reach) / 0.75, 0, 1) ** 3 * shading)


def _rounded(height: Plane, fine: float, level: float) -> Plane:
    """Stones get soft shoulders, while level tiles keep crisp edges."""
    weights = {0.7: 0.15 + 0.5 * level, 2: 0.4, 4.5: 1.2 * (1 - 0.7 * level)}
    shape = height.shape
    gain = sum(np.float32(weight) * gaussian_gain(shape, width * fine) for width, weight in weights.items())
    return plane_of(spectrum_of(height) * gain, height.shape)


def guess_height(colors: Planes) -> Plane:
    """From 0 to 1, with level ground near one half. It tiles if the colours do."""
    grey, joints = np.log(np.clip(colors, 0, 1) + _BLACK).mean(0), find_tile_joints(colors, colors.shape[1:])
    level = float(np.interp(joints.std(), _CLEAR_JOINTS, (0, 1)))
    size = np.sqrt(grey.size)
    fine, reach = max(0.7, size / 700), max(4, round(_WIDEST * size))
    detail = blur(grey, fine) - blur(grey, reach)
    detail *= (1 - joints) * np.float32(1 / (detail.std() + 1e-3))
    height = _rounded(detail - _JOINT_DEPTH * joints, fine, level)
    height -= np.median(thinned(height.ravel()))
    height = np.tanh(height / (3.5 * height.std() + np.float32(1e-3)))
    return 0.5 + np.float32(0.5 * max(level, _depth(grey, reach))) * height


def occlusion_of(height: Plane) -> Plane:
    """Darker where a place lies below its surroundings."""
    size = np.sqrt(height.size)
    below = sum(np.maximum(blur(height, max(2, size / share)) - height, 0) for share in (200, 50))
    return np.clip(1 - 0.9 * below, 0.2, 1)


def normal_map_of(height: Plane) -> Planes:
    """From 0 to 1, in OpenGL's convention."""
    depth = max(_LEAST_DEPTH, _DEPTH * float(np.sqrt(height.size)))
    return 0.5 + normals_from_height(height, depth) / 2


def roughness_of(height: Plane) -> Plane:
    """Hollows gather dust and stay rough, while high spots are worn smooth."""
    return 0.85 - 0.45 * height
