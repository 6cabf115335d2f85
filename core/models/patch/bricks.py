"""Planning whole bricks of the photo in place of those that cuts have spoiled.

In rows of uneven bricks no shift makes the head joints agree, so a cut can leave a sliver or half a joint.
Joints are too thin for the coarse plan, so these last pieces are planned on the stitched picture.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from ...arrays import Array, Planes
from ...photo.features import Describer
from ...photo.joints import find_tile_joints
from ...photo.masonry import Row, Wall, find_rows
from ...transforms.blocks import stretched
from ...transforms.points import nearest
from ...transforms.torus import read
from . import parameters as tuning
from .source import Source
from .stitch import Inlay


@dataclass(frozen=True)
class _Bricklayer:
    """It plans for one picture whose rows are level."""

    wall: Wall
    uses: Array  # of each of its runs
    describer: Describer
    photo: Planes
    planes: Planes  # the picture, a torus, which each inlay changes before the next is planned
    rng: np.random.Generator

    def _best_run(self, row: Row, left: int, ends: list[int]) -> tuple[Array, int]:
        """Return bricks to lay from the joint `left` toward one of the joints `ends`, and where they end."""
        _, heights, lefts, rights = self.wall.runs.T
        lengths = rights - lefts
        stretches = np.abs(np.log(lengths / (np.array(ends) - left)[:, None]))
        prices = np.abs(np.log(heights / row.height)) + tuning.brick_reuse_cost * self.uses
        prices += tuning.brick_noise * self.rng.random(len(prices))
        costs = stretches + tuning.overstretch_cost * np.maximum(stretches - tuning.most_stretch, 0) + prices
        costs += tuning.brick_cost * np.arange(len(ends))[:, None]
        end, best = divmod(int(costs.argmin()), len(prices))
        return self.wall.runs[best], ends[end]

    def _inlay(self, run: Array, row: Row, left: int, right: int) -> Inlay:
        """Stretch a run over these columns of a row, with a rim that reaches across its joints."""
        (top, height, start, end), (tops, _, lefts, rights) = run, self.wall.runs.T
        self.uses[...] += (tops == top) & (lefts < end) & (rights > start)
        rim = (self.wall.thickness + 3) // 2
        down, across = np.arange(-rim, row.height + rim + 1)[:, None], np.arange(-rim, right - left + rim + 1)
        points = start + across * (end - start) / (right - left) + 1j * (top + down * height / row.height)
        corner, (rows, columns) = (row.top - rim, left - rim), nearest(points)
        new = self.photo[:, rows % self.photo.shape[1], columns % self.photo.shape[2]]
        more_mortar = self.describer.joint_grey(new - read(self.planes, corner, points.shape))
        depth = np.minimum(np.minimum(down, down[::-1]), np.minimum(across, across[::-1])).clip(max=rim) / rim
        # On the rim the picture with more mortar wins, so that no joint is thinned.
        share = np.clip(0.5 + depth + 2 * (1 - np.abs(depth)) * more_mortar, 0, 1)
        return Inlay(corner, points.astype(np.complex64), share)

    def _hidden(self, row: Row, left: int, right: int, free: Array) -> Iterator[Inlay]:
        """Hide a sliver's joint or a stub under the middle of a brick, where a whole brick has no room."""
        (top, height, start, end), reach = self.wall.runs[0], 3 * self.wall.thickness
        face = np.array([top, height, (start + end) // 2 - reach, (start + end) // 2 + reach])
        stubs = left + np.flatnonzero(row.stubs.take(np.arange(left, right), mode="wrap"))
        for column in (left, right) if right - left < self.wall.lengths[0] else stubs.tolist():
            if free.take(np.arange(column - reach, column + reach), mode="wrap").all():
                yield self._inlay(face, row, column - reach, column + reach)

    def relaid(self, row: Row, free: Array) -> Iterator[Inlay]:
        """Replace a row's spoiled bricks, within the columns that are free."""
        heads = [*row.heads.tolist(), *(row.heads + len(free)).tolist()]
        is_whole = [row.is_whole(heads[at], heads[at + 1], self.wall.lengths) for at in range(len(row.heads))]
        # Starting with the first spoiled brick after a whole one leaves the most room to end in.
        first = next((at for at, whole in enumerate(is_whole) if is_whole[at - 1] and not whole), 0)
        heads = heads[first : first + len(row.heads) + 1]
        left = min(heads, default=0)
        while ends := [head for head in heads if head > left][: tuning.most_bricks]:
            open_ends = [end for end in ends if free.take(np.arange(left, end), mode="wrap").all()]
            right = ends[0]
            is_spoiled = not row.is_whole(left, right, self.wall.lengths)
            has_run = right - left <= np.ptp(self.wall.runs[:, 2:], axis=1).max()
            if is_spoiled and has_run and open_ends and open_ends[-1] - left >= self.wall.lengths[0]:
                run, right = self._best_run(row, left, open_ends)
                yield self._inlay(run, row, left, right)
            elif is_spoiled:
                yield from islice(self._hidden(row, left, right, free), 1)
            left = right


def plan_bricks(planes: Planes, free: Array, source: Source, rng: np.random.Generator) -> Iterator[Inlay]:
    """Yield the pieces that mend a tile where it is free. There are none unless the photo is a plain wall."""
    photo = source.photo
    # On a lattice all bricks are in phase, and so whole already.
    if not photo.pattern or photo.pattern.basis or photo.is_crisp or not source.has_stones:
        return
    axis = photo.pattern.row_axis or 0
    level = partial(np.swapaxes, axis1=axis - 2, axis2=-2)
    period, own = photo.pattern.cell[axis], level(stretched(photo.joints, photo.shape))
    wall = Wall.read(own, level(photo.usable), period, tuning.most_bricks)
    if wall is None:
        return
    uses, joints = np.zeros(len(wall.runs)), find_tile_joints(photo.colors_in(planes), photo.shape)
    layer = _Bricklayer(wall, uses, source.describer, level(photo.planes), level(planes), rng)
    for row in find_rows(level(joints), period, wraps=True)[0]:
        is_free = read(level(free), (row.top, 0), (row.height, free.shape[1 - axis])).all(0)
        yield from (inlay.transposed if axis else inlay for inlay in layer.relaid(row, is_free))
