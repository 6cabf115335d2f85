"""Photos of a few large cells with faint joints, and how whole the cells of a tile are."""

import math

import numpy as np
from scipy import ndimage

from ...core.arrays import Image
from .camera import Camera, developed
from .layouts import Layout
from .surfaces import Faces, paved

FAINTEST_JOINT = 0.04  # of white; a fainter joint is lost in the grain of its stones, for the eye too


def photographed_floor(
    layout: Layout, faces: Faces, rng: np.random.Generator, degrees: float, count: float = 10
) -> dict[str, Image]:
    """Return a material with about `count` cells in view, and a further map that is white on them."""
    seen, seed = Camera.any(rng, degrees, (600, 800)).seen(), rng.integers(1 << 30)
    # The same seed gives the same proportions, so a trial tells how large a cell is.
    trial = np.bincount(layout(seen[::2, ::2] / 40, np.random.default_rng(seed)).ravel())
    size = 40 * math.sqrt(trial.sum() / np.quantile(trial[trial > 0], 0.6) / count)
    cells = layout(seen / size + complex(*rng.uniform(0, 9, 2)), np.random.default_rng(seed))
    is_inside = ndimage.maximum_filter(cells, 9) == ndimage.minimum_filter(cells, 9)
    is_joint = ndimage.maximum_filter(cells, 3) != ndimage.minimum_filter(cells, 3)
    while True:
        colors = paved(cells, seen, faces, rng, rng.uniform(1.5, 4), rng.uniform(0.3, 0.5)).colors
        if np.abs(colors[:, is_joint].mean(1) - colors[:, is_inside].mean(1)).max() > FAINTEST_JOINT:
            break
    return {
        "color": developed(colors, rng).transpose(1, 2, 0),
        "other_cells": is_inside[..., None] * 1.0,
    }


def whole_share(cell_map: Image) -> float:
    """Return the share of a tile's cells that have the usual area, length and width."""
    is_inside = np.tile(cell_map[::2, ::2, 0] > 0.5, (2, 2))
    labels, _ = ndimage.label(is_inside)
    quarter, found = np.array(is_inside.shape) / 4, []
    for number, box in enumerate(ndimage.find_objects(labels), 1):
        points = np.argwhere(labels[box] == number) + np.array([box[0].start, box[1].start])
        if len(points) > 8 and (np.abs(points.mean(0) - 2 * quarter) < quarter).all():
            found.append([len(points), *np.sqrt(np.abs(np.linalg.eigvalsh(np.cov(points.T))))])
    if len(found) < 3:
        return 0
    return float((np.abs(np.array(found) / np.median(found, 0) - 1) < 0.12).all(1).mean())
