"""What is not the surface: glare, objects before it or beside it, blurred areas, and the edges of shadows."""

import numpy as np

from ..arrays import Array, Planes
from ..transforms.masks import closed, connected, dilated
from ..transforms.smoothing import binomial_blur
from .bands import STRAYS
from .survey import CONTRAST

# A stray of each kind has this chance somewhere. On 500 snapshots, each gave 1 to 5 false alarms in 100.
SURE = (0.5, 0.8, 0.8, 0.55)
LIKELY = (0.25, 0.25, 0.5, 0.25)  # It reaches as far as it has this chance.
_MARGIN = 2  # cells
_LEAST_KEPT = 0.45  # of the photo, before margins; with less, it is not clear what the surface is
_SAME_COLOR = 0.1  # as a logarithm


def named_by_color(chances: Planes, planes: Planes) -> Planes:
    """Call an object a blurred area if it has the surface's colour and only lacks its detail."""
    glare, objects, blur, edges = chances
    relative = binomial_blur(planes - np.median(planes, (1, 2), keepdims=True))
    is_object = objects > LIKELY[1]
    if not is_object.any():
        return chances
    own = relative[:, is_object]
    is_blur = np.quantile(np.abs(own[:CONTRAST]).max(0), 0.9) < _SAME_COLOR and own[CONTRAST].mean() < 0
    return np.array([glare, 0 * objects, np.maximum(blur, objects), edges]) if is_blur else chances


def find_strays(chances: Planes) -> tuple[dict[str, Array], list[str]]:
    """Return the cells to leave out by what they show, and the names of strays too large to go whole."""
    found, too_large, surface = {}, [], np.ones(chances.shape[1:], bool)
    for name, chance, sure, likely in zip(STRAYS, chances, SURE, LIKELY, strict=True):
        cells = connected((chance > sure) & surface, chance > likely)
        if cells.any() and (surface & ~cells).mean() < _LEAST_KEPT:
            too_large.append(name)
            cells &= chance > np.quantile(np.where(surface, chance, 1), _LEAST_KEPT)
        cells = dilated(closed(cells, _MARGIN), _MARGIN) & surface
        if cells.any() and (surface & ~cells).mean() > _LEAST_KEPT / 2:
            found[name] = cells
            surface = surface & ~cells
    return found, too_large
