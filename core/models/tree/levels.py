"""What the trees of pictures, clips and sounds have in common."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Array, Shape

_TIGHTENING = 0.4  # of the threshold from one level to the next finer


def thresholds_for(variation: float, levels: int) -> list[float]:
    """From the roots down. Fine levels are held more strictly, since the senses are keener there."""
    return [(1e-6 + 2 * variation**2) * _TIGHTENING ** (level - 1) for level in range(levels)]


def rounded_down(length: int, levels: int) -> int:
    """To a length that can be halved this often."""
    return length >> levels << levels


def in_whole_roots(shape: Shape, levels: int) -> Shape:
    """The nearest shape that can be halved this often."""
    return tuple(max(1, round(side / 2**levels)) << levels for side in shape)


def pooled_bands(trees: Sequence[Sequence[Array]], layer: int, channel: int) -> Array:
    """(bands, nodes) of one layer of all trees. Each layer is (channels, bands, *shape)."""
    parts = [layers[layer][channel] for layers in trees]
    flat = [part.reshape(len(part), -1) for part in parts]
    return np.hstack(flat) if len(flat) > 1 else flat[0]
