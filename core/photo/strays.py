"""What is not the surface: glare, objects before it or beside it, blurred areas, and the edges of shadows."""

import numpy as np

from ..arrays import Array, Planes
from ..transforms.masks import connected, dilated

STRAYS = ("glare", "a foreign object", "a blurred area", "the edge of a shadow")
# A stray of each kind has this chance somewhere. On 500 snapshots, each gave 1 to 5 false alarms in 100.
SURE = (0.5, 0.8, 0.8, 0.55)
LIKELY = 0.3  # It reaches as far as it has this chance.
_MARGIN = 2  # cells
_LEAST_KEPT = 0.45  # of the photo, before margins; with less, it is not clear what the surface is


def find_strays(chances: Planes) -> tuple[dict[str, Array], list[str]]:
    """Return the cells to leave out by what they show, and the names of strays too large to go whole."""
    found, too_large, surface = {}, [], np.ones(chances.shape[1:], bool)
    for name, chance, sure in zip(STRAYS, chances, SURE, strict=True):
        cells = connected((chance > sure) & surface, chance > LIKELY)
        if cells.any() and (surface & ~cells).mean() < _LEAST_KEPT:
            too_large.append(name)
            cells &= chance > np.quantile(np.where(surface, chance, 1), _LEAST_KEPT)
        cells = dilated(cells, _MARGIN) & surface
        if cells.any() and (surface & ~cells).mean() > _LEAST_KEPT / 2:
            found[name] = cells
            surface = surface & ~cells
    return found, too_large
