"""A tile from a picture that runs on past the tile's edges, so that it shows each edge twice."""

import numpy as np

from ..arrays import Array, Planes, Shape
from .histogram import smoothstep
from .resizing import resize_lanczos, resize_linear
from .ring import cheapest_cut

_COST_SHAPE = (192, 48)  # along an edge and across it
_FADE = 0.25  # of the overlap
_TONE_CELLS = 3  # across the overlap; what is broader than one of these counts as tone
_ALONG = (True, False)  # The overlap is a closed loop along the edge.
_PULL = 0.05  # Straying to the overlap's side costs this share of the mean difference.


def _first_share(costs: Array) -> Array:
    """Return a weight that falls from 1 to 0 across the overlap, along the cheapest closed cut."""
    small = np.abs(resize_lanczos(costs[None], _COST_SHAPE)[0])
    across = np.linspace(0, 1, _COST_SHAPE[1])
    is_inner = np.abs(across - 0.5) < (1 - _FADE) / 2
    stops = (small + _PULL * small.mean() * np.abs(2 * across - 1))[:, is_inner]
    climbs = stops.cumsum(1)
    cut = across[is_inner][cheapest_cut(stops, np.array([climbs, climbs]))]
    middles = resize_linear(cut[:, None].astype(np.float32), (len(costs), 1))
    return smoothstep(0.5 + (middles - np.linspace(0, 1, costs.shape[1], dtype=np.float32)) / _FADE)


def _folded_sideways(planes: Planes, margin: int, gains: Array) -> Planes:
    overlap = 2 * margin
    start, end = planes[..., :overlap], planes[..., -overlap:]
    difference = end - start
    # A difference in tone would show at any cut, so it is spread over the whole overlap.
    cells = max(1, _TONE_CELLS * planes.shape[1] // overlap)
    tone = resize_lanczos(resize_lanczos(difference, (cells, _TONE_CELLS), _ALONG), start.shape[1:], _ALONG)
    detail = difference - tone
    share = _first_share(np.einsum("c,cyx->yx", gains, np.abs(detail)))
    joined = start + detail * share + tone * smoothstep(np.linspace(1, 0, overlap, dtype=np.float32))
    joined = np.clip(joined, np.minimum(start, end), np.maximum(start, end))
    return np.concatenate([joined[..., margin:], planes[..., overlap:-overlap], joined[..., :margin]], 2)


def folded(planes: Planes, margins: Shape) -> Planes:
    """Take the margins off all four sides, and join each edge to its opposite where the two differ least.

    What repeats with the tile comes out unchanged. The tile must be at least two margins wide and high.
    """
    gains = 1 / (planes[:, ::4, ::4].std((1, 2)) + np.float32(1e-6))
    planes = _folded_sideways(planes, margins[1], gains)
    return _folded_sideways(planes.transpose(0, 2, 1), margins[0], gains).transpose(0, 2, 1)
