"""A guess at a surface's height from its colours alone.

Joints are thin lines that run on, so the colour in which such lines are most lopsided is taken as low,
be it dark shadow or pale mortar. Steps from one flat colour to another are print, and stay level.
"""

import numpy as np

from ..arrays import Array, Plane, Planes
from ..transforms.areas import middle
from ..transforms.blocks import block_mean
from ..transforms.color import ColorAxes, transform
from ..transforms.fourier import blur, frequencies, gaussian_gain, plane_of, spectrum_of
from ..transforms.histogram import thinned
from ..transforms.masks import hollows
from ..transforms.relief import normals_from_height

_SEARCHED_SIDE = 400
_DIRECTIONS = 12
_LINE_WIDTH, _LINE_LENGTH = 1.2, 9  # Gaussian widths, in searched pixels
_CANDIDATES = 300
_WIDEST = 1 / 45  # half the width of a hollow, as a share of the picture; anything wider is a colour
_CLEAR_JOINTS = (0.003, 0.012)  # the lopsidedness from which all but joints is level, and at which wholly
_SHADOW_WEIGHT = 0.4
_DEEP_CONTRAST = 0.18  # of the logarithm of brightness: real hollows cast this much shadow
_BLACK = np.float32(0.05)
_DEPTH = 1 / 70  # of the picture's side, between heights 0 and 1
_LEAST_DEPTH = 6  # pixels


def _ridges(planes: Planes) -> Array:
    """(channels, samples): the response to a long, thin line, at many places and in each direction."""
    down, right = (2 * np.pi * part for part in frequencies(planes.shape[1:]))
    spectra, responses = [spectrum_of(plane) for plane in planes], []
    for turn in np.exp(1j * np.pi * np.arange(_DIRECTIONS) / _DIRECTIONS):
        across = ((right * turn.real + down * turn.imag) * _LINE_WIDTH) ** 2
        along = ((down * turn.real - right * turn.imag) * _LINE_LENGTH) ** 2
        gain = (across * np.exp(-0.5 * np.minimum(across + along, 80))).astype(np.float32)
        responses.append(
            [thinned(plane_of(one * gain, planes.shape[1:]).ravel(), 1 << 15) for one in spectra]
        )
    return np.concatenate(responses, 1)


def _directions(count: int) -> Array:
    """Unit vectors, spread evenly."""
    if count == 1:
        return np.array([[1.0], [-1.0]])
    heights = (np.arange(_CANDIDATES) + 0.5) * 2 / _CANDIDATES - 1
    around = np.sqrt(1 - heights**2) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * np.arange(_CANDIDATES))
    vectors = np.column_stack([heights, around.real, around.imag])[:, :count]
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def _height_axis(logs: Planes) -> tuple[Array, float]:
    """Weights for the channels, and how plainly the picture has joints."""
    factor = max(1, min(round(np.sqrt(logs[0].size) / _SEARCHED_SIDE), *logs.shape[1:]))
    small = middle(block_mean(logs, factor), 2 * _SEARCHED_SIDE)
    detail = small - np.array([blur(plane, 3) for plane in small])
    axes = ColorAxes.learn(detail).axes
    variances = transform(axes, detail).var((1, 2))
    whitening = axes / np.sqrt(variances + 3e-4 * variances[0] + 2e-6)[:, None]
    whitening[0] *= np.sign(whitening[0].sum()) or 1
    ridges = _ridges(transform(whitening, small))
    candidates = _directions(len(axes))
    moments = np.einsum("in,jn,kn->ijk", ridges, ridges, ridges) / ridges.shape[1]
    lopsidedness = -np.einsum("ijk,ci,cj,ck->c", moments, candidates, candidates, candidates)
    best, clarity = candidates[lopsidedness.argmax()], float(lopsidedness.max())
    # Hollows are in shadow too, unless the joints are plainly pale.
    pale = max(0.0, -lopsidedness[candidates[:, 0].argmax()])
    best[0] += _SHADOW_WEIGHT * (1 - np.interp(pale, (0.001, 0.004), (0, 1))) + np.interp(
        clarity, (0, 0.001), (1, 0)
    )
    return best @ whitening, clarity


def _joints(depths: Plane, length: int) -> Plane:
    """The deep hollows that run on in some direction, as a knot or a stain does not."""
    means = []
    for turn in np.exp(1j * np.pi * np.arange(8) / 8):
        mean = depths
        for stride in (length / 4, length / 2, length):
            step = round(stride * turn.imag), round(stride * turn.real)
            mean = (np.roll(mean, step, (0, 1)) + np.roll(mean, np.negative(step), (0, 1)) + mean) / 3
        means.append(mean)
    lines = np.minimum(depths, 2 * (np.max(means, 0) - np.min(means, 0)))
    usual, deep = np.quantile(thinned(lines.ravel()), (0.6, 0.97))
    span = np.float32(deep - usual)
    return 2 * np.clip(lines - np.float32(usual) - 0.2 * span, 0, 0.75 * span)


def _share_without_steps(plane: Plane, reach: int) -> float:
    """Of the contrast. It is low for a chequerboard, or for any flat print."""
    factor = max(1, min(reach // 8, *plane.shape))
    plane, reach = block_mean(plane, factor), reach // factor
    rest = hollows(-plane, reach) - hollows(plane, reach)
    return float(rest.std() / (np.std(plane - blur(plane, 4 * reach)) + 1e-6))


def _depth(raw: Plane, grey: Plane, reach: int, level: float) -> float:
    """From 0 to 1. Where steps make most of the contrast, the rest is likely print, as a faint figure is."""
    share = _share_without_steps(raw, reach)
    share = level * share + (1 - level) * min(share, _share_without_steps(grey, reach))
    shading = np.clip(np.std(grey - blur(grey, reach)) / _DEEP_CONTRAST, 0.25, 1)
    return float(np.clip(share / 0.75, 0, 1) ** 3 * max(level, shading))


def _rounded(height: Plane, fine: float, level: float) -> Plane:
    """Stones get soft shoulders, while level tiles keep crisp edges."""
    weights = {0.7: 0.15 + 0.5 * level, 2: 0.4, 4.5: 1.2 * (1 - 0.7 * level)}
    gain = sum(
        np.float32(weight) * gaussian_gain(height.shape, width * fine) for width, weight in weights.items()
    )
    return plane_of(spectrum_of(height) * gain, height.shape)


def guess_height(colors: Planes) -> Plane:
    """From 0 to 1, with level ground near one half. It tiles if the colours do."""
    logs = np.log(np.clip(colors, 0, 1) + _BLACK)
    axis, clarity = _height_axis(logs)
    level = float(np.interp(clarity, _CLEAR_JOINTS, (0, 1)))
    size = np.sqrt(logs[0].size)
    fine, reach = max(0.7, size / 700), max(4, round(_WIDEST * size))
    raw = blur(transform(axis[None], logs)[0], fine)
    height = np.float32(1 - 0.85 * level) * (raw - blur(raw, reach))
    if level:
        height -= np.float32(1.3 * level) * _joints(hollows(raw, reach), reach)
    height = _rounded(height, fine, level)
    height -= np.median(thinned(height.ravel()))
    height = np.tanh(height / (3.5 * height.std() + np.float32(1e-3)))
    return 0.5 + np.float32(0.5 * _depth(raw, logs.mean(0), reach, level)) * height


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
