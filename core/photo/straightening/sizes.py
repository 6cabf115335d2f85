"""The sizes of the stones that joints enclose. In perspective their areas grow as the cube of nearness."""

import numpy as np

from ...arrays import Array, Field
from ...transforms.masks import component_labels, dilated
from .sketch import Sketch, centred, dot

_STONE = 0.4  # the chance of a joint below which a pixel is stone
_SMALLEST = 16  # pixels; less is a speck in a joint
_GROWTH = 2.3  # Areas seem to grow by this power, as the edges cut the largest and blur merges the smallest.
_INDEPENDENT = 150  # More stones add no certainty, since no real ground is quite uniform.
_LEAST_VARIANCE = 0.05  # of the logarithms of areas, even among equal stones


def whole_stones(sketch: Sketch) -> tuple[Field, Array]:
    """Return the middles and the areas of the stones that lie clear of the photo's edges."""
    labels, places = component_labels(sketch.joints < _STONE).ravel() + 1, centred(sketch.shape).ravel()
    areas = np.bincount(labels)
    sums = np.bincount(labels, places.real) + 1j * np.bincount(labels, places.imag)
    is_edge = dilated(np.pad(sketch.weight[1:-1, 1:-1], 1) < 1)
    is_whole = (areas >= _SMALLEST) & (np.bincount(labels, is_edge.ravel()) == 0)
    is_whole[0] = False
    return sums[is_whole] / areas[is_whole], areas[is_whole]


def size_evidence(middles: Field, areas: Array, tilt: complex) -> float:
    """Return the log likelihood of the sizes under a tilt, over that under none."""
    # Each pixel votes for its stone, since the smallest stones are missed where they are far.
    weights, flat = areas / areas.sum(), areas / np.maximum(1 + dot(tilt, middles), 0.2) ** _GROWTH
    seen, true = ((weights * (logs - (weights * logs).sum()) ** 2).sum() for logs in np.log([areas, flat]))
    count = min(1 / ((weights**2).sum() + 1e-9), _INDEPENDENT)
    return float(count / 2 * np.log((seen + _LEAST_VARIANCE) / (true + _LEAST_VARIANCE)))
