"""Splitting a photo into a few kinds of surface, by colour and by how busy it is."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Planes
from ..transforms.color import ColorAxes, color_count, luminance
from ..transforms.resizing import resize_lanczos
from ..transforms.smoothing import local_mean
from .images import channels_like

_SIDE, _DETAIL_SIDE = 128, 512  # of square pictures of the areas at which these are measured
_POOLING = 1.7  # pixels of the smaller
_MOST_KINDS, _ENOUGH = 4, 0.62  # the share of the variance that the kinds should explain
_BUSY_WEIGHT, _TINT_WEIGHT = 1.2, 2.0
_DISTINCT = 0.2  # between two colours of the palette


def _shrunk(planes: Planes, side: int) -> Planes:
    zoom = min(1, side / math.sqrt(planes[0].size))
    return resize_lanczos(planes, tuple(max(1, round(zoom * length)) for length in planes.shape[1:]))


def as_rgb(planes: Planes) -> Planes:
    return channels_like(planes[: color_count(len(planes))], 3)


def broad_colors(planes: Planes) -> Planes:
    """A small, smooth RGB copy."""
    return local_mean(_shrunk(as_rgb(planes), _SIDE), _POOLING)


def _descriptions(planes: Planes) -> Planes:
    colors, grey = broad_colors(planes), luminance(_shrunk(as_rgb(planes), _DETAIL_SIDE))
    slopes = np.hypot(*np.gradient(grey))
    busy = local_mean(resize_lanczos(slopes[None], colors.shape[1:]), 2 * _POOLING)
    tone = colors.mean(0, keepdims=True)
    return np.concatenate([colors + (_TINT_WEIGHT - 1) * (colors - tone), _BUSY_WEIGHT * np.sqrt(3) * busy])


def squared_distances(points: Array, centres: Array) -> Array:
    """(centres, ...) for points with their channels first, and (centres, channels)."""
    return np.array([((points.T - centre) ** 2).sum(-1).T for centre in centres])


def _k_means(points: Array, count: int) -> Array:
    """It starts from equal parts along the first principal component, so it needs no chance."""
    order = ColorAxes.learn(points[:, None]).lead(points[:, None])[0].argsort()
    centres = np.array([points[:, part].mean(1) for part in np.array_split(order, count)])
    for _ in range(15):
        labels = squared_distances(points, centres).argmin(0)
        centres = np.array([points[:, labels == label].mean(1) for label in np.unique(labels)])
    return centres


def _spread_apart(colors: Array) -> Array:
    """Kinds may differ in nothing but their texture, and still need colours that can be told apart."""
    colors = colors.clip(0, 1)
    for number in range(1, len(colors)):
        steps = np.linspace(0, 1, 21)[:, None, None] * np.vstack([np.eye(3), -np.eye(3), np.ones(3) / 1.7])
        tries = (colors[number] + steps).reshape(-1, 3).clip(0, 1)
        is_distinct = squared_distances(tries.T, colors[:number]).min(0) >= _DISTINCT**2
        colors[number] = tries[is_distinct.argmax()]
    return colors


@dataclass(frozen=True)
class Kinds:
    labels: Array  # on a small copy of the photo
    palette: Array  # (kinds, 3), the commonest first

    @classmethod
    def of(cls, planes: Planes, usable: Array | None = None) -> "Kinds":
        described = _descriptions(planes)
        shape = described.shape[1:]
        known = np.ones(shape, bool)
        if usable is not None:
            share = resize_lanczos(usable[None].astype(np.float32), shape)[0]
            known = share >= min(0.9, share.max())
        points = described[:, known]
        for count in range(2, _MOST_KINDS + 1):
            centres = _k_means(points, min(count, points.shape[1]))
            if squared_distances(points, centres).min(0).mean() <= (1 - _ENOUGH) * points.var(1).sum():
                break
        labels = squared_distances(described, centres).argmin(0)
        counts = np.bincount(labels[known], minlength=len(centres))
        order = np.argsort(-counts, kind="stable")
        colors = broad_colors(planes)
        means = [colors[:, known & (labels == label)].mean(1) for label in order if counts[label]]
        return cls(np.argsort(order)[labels], _spread_apart(np.array(means)))
