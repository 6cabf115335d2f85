"""The things in a tile that must stay whole: stones, bricks, leaves. All else is loose ground.

The detector's joints say where things end, but softly. So the tile is parted into specks along its own edges,
and specks are joined wherever no joint stands between them.
"""

import numpy as np

from ..arrays import Array, Plane, Planes
from ..transforms.color import log_colors
from ..transforms.fourier import blur
from ..transforms.watershed import Borders, basins, flooded, region_means
from .joints import tile_joints_at_sizes

LOOSE = -1
_TINT_GAIN = 2  # Tints vary less than tone does, and part things as well.
_SPECK_BLUR = 1.0  # pixels
_EDGE_HEIGHT, _STEEPEST_EDGE = 0.04, 4  # of a usual edge, beside 1 for a sure joint; and in usual edges
_LEAST_DEPTH = 0.28  # by which the chance of a joint is greater around a thing than in its middle
_RIM = 0.95  # of that depth, from which a speck lies in the joint
_LARGEST = 0.3  # of the tile; anything larger is ground
_VOTERS = np.array([0, 1, -1, 1j, -1j, 2 + 2j, 2 - 2j, -2 + 2j, -2 - 2j, 4, -4, 4j, -4j])  # in pixels
_VOTES = 2


def _edges(logs: Planes) -> Plane:
    """Return the slope of the colours, with a mean of 1."""
    steps = (np.roll(logs, 1, axis) - np.roll(logs, -1, axis) for axis in (1, 2))
    slopes = blur(np.sqrt(sum((step**2).sum(0) for step in steps)), 0.7 * _SPECK_BLUR)
    return slopes / (slopes.mean() + np.float32(1e-9))


def _rounded(labels: Array, logs: Planes) -> Array:
    """Let the pixels near each border take the label of most of the like pixels around them."""
    height, width = labels.shape
    steps = (np.roll(labels, shift, axis) for axis in (0, 1) for shift in (-2, 2))
    rows, columns = np.nonzero(np.any([labels != beside for beside in steps], 0))
    down, right = (part.astype(int)[:, None] for part in (_VOTERS.imag, _VOTERS.real))
    voters = (rows + down) % height * width + (columns + right) % width
    gaps = sum((plane.take(voters) - plane[rows, columns]) ** 2 for plane in logs)
    likeness, votes = 1 / (1 + gaps / (np.mean(gaps) + np.float32(1e-12))), labels.take(voters)
    support = [np.einsum("vp,vp->p", votes == vote, likeness) for vote in votes]
    rounded = labels.copy()
    rounded[rows, columns] = np.take_along_axis(votes, np.argmax(support, 0)[None], 0)[0]
    return rounded


def _outline_chances(borders: Borders, count: int) -> Array:
    """Return the mean height all around each region. One that has no neighbour gets 0."""
    regions = np.concatenate([borders.first, borders.second])
    means = region_means(regions, np.tile(borders.heights, 2), np.tile(borders.lengths, 2))
    return np.pad(means, (0, count - len(means)))


def find_things(colors: Planes) -> Array:
    """Return for each pixel of a tile the number of its thing, or `LOOSE`."""
    chance, logs = np.mean(tile_joints_at_sizes(colors), 0), log_colors(colors)
    logs = np.array([blur(plane, _SPECK_BLUR) for plane in (logs[0], *_TINT_GAIN * logs[1:])])
    edges = _edges(logs)
    specks = basins(edges + 2 * chance)
    own = region_means(specks, chance)
    landscape = chance + _EDGE_HEIGHT * (np.minimum(edges, _STEEPEST_EDGE) - 1)
    numbers = flooded(Borders.of(specks, landscape), own, _LEAST_DEPTH)

    floors = np.ones(numbers.max() + 1, np.float32)
    np.minimum.at(floors, numbers, own)
    depths = _outline_chances(Borders.of(numbers[specks], chance), len(floors)) - floors
    is_thing = (depths > _LEAST_DEPTH) & (np.bincount(numbers[specks].ravel()) < _LARGEST * specks.size)
    is_inside = is_thing[numbers] & (own < (floors + _RIM * depths)[numbers])
    labels = np.where(is_inside, numbers, LOOSE).astype(np.int32)[specks]
    for _ in range(_VOTES if is_inside.any() else 0):
        labels = _rounded(labels, logs)
    return labels
