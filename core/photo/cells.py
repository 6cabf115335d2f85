"""A tile's bricks, boards or stones: where they lie between the joints, and which is which."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Plane, Planes, Shape
from ..transforms.blocks import halved
from ..transforms.color import log_colors
from ..transforms.fourier import blur
from ..transforms.masks import component_labels, linked_roots, sliding
from ..transforms.resizing import resize_lanczos
from ..transforms.unet import logistic
from .joints import tile_joints_at_sizes

_MOST_JOINT_ODDS, _MOST_COLOR_ODDS = 4, 3  # as logarithms; colour alone cannot overrule a sure detector
_COLOR_NOISE = 0.02  # as a logarithm
_CORE_DEPTH = 0.8  # of the usual distance to a joint; two cells stay apart if the gap in their joint is less
_LEAST_JOINTS = 0.01  # of the tile
_WHOLE_CELLS = 0.7  # of the area lies in shorter cells, so that a bond's headers do not count
_JOINT_GAP = 2  # pixels that a joint may lack on each side of a break
_SPECK = 0.04  # of the largest net of joints
_LARGEST_CELL = 0.5  # of the tile; a larger one is a surface with cracks or veins
_PIXEL_VARIANCE = 1 / 12  # of the places within one pixel
# A common brick is about 3.3 times as wide as high. Headers lower that, and broad joints raise it.
_BRICK_ASPECTS = (2.3, 5)
_LONGEST_BRICK = 0.4  # of the tile; longer cells are boards or slabs
_BRICK_SEARCH_SIDE, _LEAST_SIDE = 1024, 64  # pixels


def _log_density(colors: Array, weights: Plane) -> Plane:
    """Return how well each pixel's colour fits a Gaussian of the pixels that have these weights."""
    weights = weights / (weights.sum() + np.float32(1e-6))
    deviations = colors - np.einsum("cyx,yx->c", colors, weights)[:, None, None]
    covariance = np.einsum("ayx,byx->ab", deviations * weights, deviations) + _COLOR_NOISE**2 * np.eye(3)
    whitening = np.linalg.inv(np.linalg.cholesky(covariance)).astype(np.float32)
    distances = (np.einsum("ab,byx->ayx", whitening, deviations) ** 2).sum(0)
    return np.float32(np.log(np.diag(whitening)).sum()) - distances / 2


def _joint_share(colors: Planes) -> Plane:
    """The detector's joints are soft, so the colours of joints and of cells place their edges."""
    # The size at which the detector doubts its joints least is taken.
    chance = max(tile_joints_at_sizes(colors), key=lambda chance: (chance**2).sum() / chance.sum())
    odds = np.log((chance + 1e-6) / (1 + 1e-6 - chance)).clip(-_MOST_JOINT_ODDS, _MOST_JOINT_ODDS)
    logs = log_colors(colors)
    by_color = _log_density(logs, chance**4) - _log_density(logs, (1 - chance) ** 4)
    return logistic(2 * blur(odds + by_color.clip(-_MOST_COLOR_ODDS, _MOST_COLOR_ODDS), 0.7))


def _cores(is_cell: Array) -> Array:
    depths, inner = np.zeros(is_cell.shape, int), is_cell
    while inner.any() and not inner.all():
        depths += inner
        inner = sliding(inner, 1, np.minimum, (0, 1))
    return depths >= _CORE_DEPTH * np.median(depths[is_cell])


def _tile_labels(mask: Array) -> Array:
    """Return `component_labels` for a mask whose parts run on across the edges."""
    labels = component_labels(mask)
    first, second = np.hstack([labels[[0, -1]], labels.T[[0, -1]]])
    are_linked = (first >= 0) & (second >= 0)
    roots = linked_roots(labels.max() + 1, first[are_linked], second[are_linked])
    return np.append(np.unique(roots, return_inverse=True)[1], -1)[labels]


def _specks(is_joint: Array) -> Array:
    """Return the knots and pits that were taken for joints, and lie apart from all long ones."""
    groups = _tile_labels(sliding(is_joint, _JOINT_GAP, np.maximum, (0, 1))) + 1
    sizes = np.bincount(groups.ravel(), is_joint.ravel())
    return is_joint & (sizes[groups] < _SPECK * sizes.max())


def _doubled(plane: Array, shape: Shape) -> Array:
    return plane.repeat(2, 0).repeat(2, 1)[: shape[0], : shape[1]]


def _grown(labels: Array, allowed: Array) -> Array:
    """Let each label spread over the allowed pixels that have none."""
    labels, (rows, columns) = labels.copy(), np.nonzero(allowed & (labels < 0))
    height, width = labels.shape
    while True:
        steps = (0, 1), (1, 0), (0, -1), (-1, 0)
        found = np.max(
            [labels[(rows + down) % height, (columns + right) % width] for down, right in steps], 0
        )
        if not (found >= 0).any():
            return labels
        labels[rows, columns] = found
        rows, columns = rows[found < 0], columns[found < 0]


def _usual_sides(labels: Array) -> tuple[float, float]:
    """Return the usual whole cell's longest side in pixels, and its width over its height."""
    rows, columns = np.nonzero(labels >= 0)
    numbers, offsets = labels[rows, columns], []

    def sums(values: Array) -> Array:
        return np.bincount(numbers, values.real) + 1j * np.bincount(numbers, values.imag)

    for places, side in zip((columns, rows), labels.shape[::-1], strict=True):
        turns = np.exp(1j * math.tau * places / side)
        offsets.append(np.angle(turns * sums(turns).conj()[numbers]) * side / math.tau)
    points = offsets[0] + 1j * offsets[1]
    along = (points * np.exp(-0.5j * np.angle(sums(points**2)))[numbers]).real
    starts, ends = np.zeros((2, numbers.max() + 1))
    np.minimum.at(starts, numbers, along)
    np.maximum.at(ends, numbers, along)
    across, down = (np.bincount(numbers, offset**2 + _PIXEL_VARIANCE)[numbers] for offset in offsets)
    length = np.quantile((ends - starts + 1)[numbers], _WHOLE_CELLS)
    return float(length), float(np.median(np.sqrt(across / down)))


@dataclass(frozen=True)
class Cells:
    planes: Planes  # 1 on a cell and 0 in a joint, then two random numbers from 0 to 1 for each cell
    length: float  # the usual cell's longest side, over the tile's width
    aspect: float  # its width over its height

    @classmethod
    def of(cls, colors: Planes) -> "Cells | None":
        """Read a tile's sRGB colours. A surface without joints has no cells."""
        share = 1 - _joint_share(colors)
        is_cell = halved(share) > 0.6
        is_speck = _specks(~is_cell)
        is_cell |= is_speck
        share[_doubled(sliding(is_speck, 1, np.maximum, (0, 1)), share.shape)] = 1
        if not _LEAST_JOINTS < 1 - is_cell.mean() < 1 - _LEAST_JOINTS:
            return None
        labels = _grown(_tile_labels(_cores(is_cell)), is_cell)
        if np.bincount(labels.ravel() + 1)[1:].max(initial=0) > _LARGEST_CELL * labels.size:
            return None
        randoms = np.random.default_rng(0).random((2, labels.max() + 1), np.float32)
        everywhere = _doubled(_grown(labels, np.ones_like(is_cell)), share.shape)
        length, aspect = _usual_sides(labels)
        return cls(
            np.array([share, *randoms[:, everywhere]], np.float32), 2 * length / share.shape[1], aspect
        )


def brick_length(colors: Planes) -> float:
    """Return how long a tile's bricks are, over its width, or 0 if it shows no level bricks."""
    zoom = min(1, _BRICK_SEARCH_SIDE / math.sqrt(colors[0].size))
    shape = tuple(max(1, round(zoom * side)) for side in colors.shape[1:])
    cells = Cells.of(resize_lanczos(colors, shape, (True, True))) if min(shape) >= _LEAST_SIDE else None
    if cells and _BRICK_ASPECTS[0] < cells.aspect < _BRICK_ASPECTS[1] and cells.length < _LONGEST_BRICK:
        return cells.length
    return 0
