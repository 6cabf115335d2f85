"""The remedy for blocks: subtrees are boxes, so their borders are bent before the coefficients are read."""

import math
from collections.abc import Sequence

import numpy as np

from ...arrays import Array, Plane, Shape
from ...parallel import for_strips
from ...transforms.resizing import resize_linear


def border_shifts(shape: Shape, cell: int, rng: np.random.Generator) -> Plane:
    """Smooth random moves at each scale up to a root's cell, in cells, on a grid of half the size."""
    moves: Plane = np.zeros((1, 1), np.float32)
    for size in (cell >> step for step in range(max(1, cell.bit_length() - 3))):
        knots = tuple(max(2, side // size) for side in shape)
        spread = np.float32(0.3 * size / cell)
        moves = resize_linear(moves, knots) + rng.standard_normal(knots, np.float32) * spread
    return resize_linear(moves, tuple(-(-side // 2) for side in shape))


def bent_sources(
    copies: Array, starts: Array, grids: Sequence[Shape], shape: Shape, moves: Sequence[Array]
) -> tuple[Array, Array]:
    """The tree, and the flat index among all trees, for each node of a level with this `shape`.

    `copies` holds the merge's choices at that level or a coarser one, and `grids` each tree's shape at that
    level. Each node takes the shift of the one that `moves`, an array per axis, points to.
    """
    factors = [fine // coarse for fine, coarse in zip(shape, copies.shape, strict=True)]
    sizes = np.array(grids, np.int32)
    firsts = np.cumsum([0, *sizes.prod(1)])
    trees = np.searchsorted(starts, copies.ravel(), "right") - 1
    within, pitch = copies.ravel() - starts[trees], np.ones(len(sizes), np.int32)
    axes = []
    for axis in reversed(range(len(shape))):
        within, source = np.divmod(within, sizes[trees, axis] // factors[axis])
        axes.append((axis, source.astype(np.int32), pitch))
        pitch = pitch * sizes[:, axis]
    owners, index = np.empty(shape, np.uint8), np.empty(shape, np.int32)
    first_places, *other_places = (line.astype(np.int32) for line in np.indices(shape, sparse=True))

    def locate(rows: slice) -> None:
        places = [first_places[rows], *other_places]
        # The merged node whose choice each node follows: by its place on each axis, and by its flat index.
        leaders = [
            (place + np.rint(np.broadcast_to(move, shape)[rows]).astype(np.int32)) // factor
            for place, move, factor in zip(places, moves, factors, strict=True)
        ]
        leader = np.ravel_multi_index(leaders, copies.shape, mode="wrap")
        own = trees.take(leader)
        owners[rows], index[rows] = own, firsts.take(own)
        for axis, source, pitches in axes:
            shift = (source.take(leader) - leaders[axis]) * factors[axis]
            index[rows] += (places[axis] + shift) % sizes[:, axis].take(own) * pitches.take(own)

    for_strips(locate, shape[0], math.prod(shape[1:]))
    return owners, index
