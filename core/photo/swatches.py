"""Pictures with only a few colours, such as pixel art, whose results must have no others."""

import numpy as np

from ..arrays import Array, Planes
from ..parallel import parallel_map, strips
from ..transforms.histogram import thinned

_MOST_COLORS, _MOST_GREYS = 64, 16


def find_swatches(planes: Planes) -> Array | None:
    """(colours, channels), if there are few enough."""
    pixels = planes.reshape(len(planes), -1)
    is_grey = len(planes) < 3 or np.array_equal(thinned(pixels[0]), thinned(pixels[2]))
    most = _MOST_GREYS if is_grey else _MOST_COLORS
    swatches = np.empty((0, len(planes)), np.float32)
    while pixels.size:
        found = np.unique(thinned(pixels, 2048).T, axis=0)
        swatches = np.concatenate([swatches, found])
        if len(swatches) > most or not np.isfinite(found).all():
            return None
        for swatch in found:
            pixels = pixels[:, (pixels != swatch[:, None]).any(0)]
    return swatches


def snapped(planes: Planes, swatches: Array) -> Planes:
    """Each pixel takes the nearest swatch."""
    result = np.empty_like(planes)

    def snap_strip(rows: slice) -> None:
        distances = [((planes[:, rows] - swatch[:, None, None]) ** 2).sum(0) for swatch in swatches]
        result[:, rows] = swatches.T[:, np.argmin(distances, 0)]

    parallel_map(snap_strip, strips(planes.shape[1], 4 * planes.shape[2]))
    return result
