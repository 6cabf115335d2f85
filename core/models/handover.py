"""The pace of a morph: when each place passes from the first tile to the second."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Plane, Planes, Shape
from ..transforms.edges import TILE
from ..transforms.resizing import resize_lanczos
from .interlocking import soft_shares

_SHORTEST_FADE = 0.025  # of the morph, so that few things are half seen in any frame
_FADE_PER_CHANGE = 0.65  # times a thing's share of all the change, so that a large one makes no jump
_EVEN_PART = 0.5  # of the usual change, which each pixel counts for at least, so that area passes evenly too


@dataclass(frozen=True)
class Handover:
    starts: Plane
    rates: Plane

    @classmethod
    def of(cls, order: Plane, change: Planes) -> "Handover":
        """Places pass in this order, and those that are equal pass together. Each moment changes as much."""
        amounts = np.abs(resize_lanczos(change, order.shape, TILE)).sum(0).ravel()
        amounts += _EVEN_PART * amounts.mean() + np.float32(1e-9)
        turns = np.unique(order.ravel(), return_inverse=True)[1].reshape(order.shape)
        parts = np.bincount(turns.ravel(), amounts) / amounts.sum(dtype=np.float64)
        fades = np.clip(_FADE_PER_CHANGE * parts, _SHORTEST_FADE, 1)
        starts = (np.cumsum(parts) - parts / 2) * (1 - fades)
        return cls(starts.astype(np.float32)[turns], (1 / fades).astype(np.float32)[turns])

    def shares(self, progress: float, shape: Shape) -> Planes:
        """Return the second tile's share of each pixel, at a progress from 0 to 1."""
        return soft_shares(np.clip((np.float32(progress) - self.starts) * self.rates, 0, 1)[None], shape)
