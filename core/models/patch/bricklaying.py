"""Replacing the bricks that cuts have spoiled, from one head joint to another, by whole ones of the photo.

In rows of uneven bricks no shift makes the head joints agree, so a cut can leave a sliver or half a joint.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Planes
from ...transforms.warp import sample_cubic
from .masonry import Mortar, Row
from .quilt import read, write
from .source import Photo, Source

_FEWEST_BRICKS = 8
_MOST_SPOILED = 0.25  # of the photo's own bricks; with more, its joints cannot be told reliably
_LEAST_COVERED = 0.25  # of the photo by whole bricks; planks have only the odd knot that looks like a joint
_FAINTEST_MARK, _SPLICED = 0.16, 0.3  # of a joint's contrast
_LONGEST_RUN, _MOST_REPLACED = 4, 4  # bricks
_MOST_STRETCH = 0.15  # as a logarithm
# Costs, in units of stretch.
_PER_BRICK, _PER_USE, _PER_MISMATCH, _PER_STACKED_JOINT, _CHANCE = 0.03, 0.03, 1.5, 0.08, 0.02
_FINALISTS = 12


@dataclass(frozen=True)
class _Standard:
    """What the photo's own bricks are like."""

    shortest: float
    longest: float
    plainest_mark: float
    thinnest_bed: float

    def accepts(self, row: Row, left: int, right: int) -> bool:
        if not self.shortest <= right - left <= self.longest:
            return False
        columns = np.arange(left, right) % len(row.marks)
        return bool(
            row.marks[columns].max() <= self.plainest_mark and row.bed[columns].min() >= self.thinnest_bed
        )


@dataclass(frozen=True)
class _Run:
    """Whole bricks that lie end to end in the photo."""

    row: Row
    heads: Array

    @property
    def length(self) -> int:
        return int(self.heads[-1] - self.heads[0])


def _bricks(photo: Photo, rows: list[Row], margin: int) -> list[_Run]:
    """Those that lie wholly on the surface."""
    bricks = [_Run(row, row.heads[at : at + 2]) for row in rows for at in range(len(row.heads) - 1)]
    return [
        brick
        for brick in bricks
        if margin <= brick.heads[0] < brick.heads[1] < photo.usable.shape[1] - margin
        and read(photo.usable, (brick.row.top, brick.heads[0]), (brick.row.height, brick.length)).all()
    ]


def _standard(bricks: list[_Run]) -> _Standard:
    low, middle, high = np.quantile([brick.length for brick in bricks], (0.05, 0.5, 0.95))
    marks = [brick.row.marks[slice(*brick.heads)].max() for brick in bricks]
    plainest = float(np.clip(1.3 * np.quantile(marks, 0.7), _FAINTEST_MARK, 0.5))
    thinnest = float(np.quantile([brick.row.bed[slice(*brick.heads)].min() for brick in bricks], 0.1))
    return _Standard(0.84 * max(low, middle / 3), 1.18 * min(high, 2.5 * middle), plainest, 0.8 * thinnest)


def _runs(bricks: list[_Run]) -> list[_Run]:
    """All chains of up to a few of these bricks, which are in reading order."""
    runs: list[_Run] = []
    ending_here: list[_Run] = []
    for brick in bricks:
        ending_here = [
            _Run(run.row, np.append(run.heads, brick.heads[1]))
            for run in ending_here
            if run.row is brick.row and run.heads[-1] == brick.heads[0] and len(run.heads) <= _LONGEST_RUN
        ]
        ending_here.append(brick)
        runs += ending_here
    return runs


class _Bricklayer:
    """It works on `planes`, a torus, in place."""

    def __init__(
        self, planes: Planes, photo: Photo, mortar: Mortar, runs: list[_Run], rng: np.random.Generator
    ) -> None:
        self._planes, self._mortar, self._runs, self._rng = planes, mortar, runs, rng
        self._photo, self._grey = photo, mortar.grey(photo.planes)
        self._spans = np.array([(run.row.top, run.heads[0], run.heads[-1]) for run in runs]).T
        self._bricks = [run for run in runs if len(run.heads) == 2]
        self._sizes = np.log([(run.row.height, run.length) for run in runs])
        self._uses = np.zeros(len(runs))
        self._rim = (mortar.thickness + 3) // 2

    def _window(self, row: Row, left: int, right: int) -> Planes:
        corner = row.top - self._rim, left - self._rim
        return read(self._planes, corner, (row.height + 2 * self._rim + 1, right - left + 2 * self._rim + 1))

    def _origins(self, run: _Run, row: Row, length: int) -> tuple[Array, Array]:
        """In the run, for each row and column of a window."""
        down = np.arange(-self._rim, row.height + self._rim + 1) * (run.row.height / row.height)
        across = np.arange(-self._rim, length + self._rim + 1) * (run.length / length)
        return down.astype(np.float32), across.astype(np.float32)

    def _stretched(self, run: _Run, row: Row, length: int) -> Planes:
        down, across = self._origins(run, row, length)
        margin = 3 - int(min(down[0], across[0]))
        shape = run.row.height + 2 * margin, run.length + 2 * margin
        near = read(self._photo.planes, (run.row.top - margin, run.heads[0] - margin), shape)
        rows, columns = np.meshgrid(down + margin, across + margin, indexing="ij")
        return sample_cubic(near, rows.ravel(), columns.ravel()).reshape(len(near), *rows.shape)

    def _misfit(self, run: _Run, row: Row, left: int, right: int, neighbours: Array) -> float:
        """How badly the joints around it differ, and whether a head joint would stand on another row's."""
        down, across = (np.rint(part).astype(np.intp) for part in self._origins(run, row, right - left))
        new = self._grey.take(run.row.top + down, 0, mode="wrap").take(run.heads[0] + across, 1, mode="wrap")
        gaps = (new - self._mortar.grey(self._window(row, left, right))) ** 2
        gaps[2 * self._rim : -2 * self._rim, 2 * self._rim : -2 * self._rim] = 0
        mismatch = float(gaps.sum()) / (4 * self._rim * sum(gaps.shape))
        heads = left + (run.heads[1:-1] - run.heads[0]) * (right - left) / run.length
        width = self._planes.shape[2]
        distances = np.abs((heads[:, None] - neighbours + width / 2) % width - width / 2)
        stacked = np.count_nonzero(distances < 0.4 * row.height)
        return _PER_MISMATCH * mismatch + _PER_STACKED_JOINT * stacked

    def _lay(self, run: _Run, row: Row, left: int, right: int) -> None:
        old, new = self._window(row, left, right), self._stretched(run, row, right - left)
        down, across = (np.minimum(np.arange(side), np.arange(side)[::-1]) for side in old.shape[1:])
        depth = np.minimum(np.minimum(down[:, None], across) / np.float32(self._rim), 2) - 1
        # On the rim the picture with more mortar wins, so that no joint is thinned.
        share = np.clip(0.5 + depth + 2 * (1 - np.abs(depth)) * self._mortar.grey(new - old), 0, 1)
        write(self._planes, (row.top - self._rim, left - self._rim), old + (new - old) * share)
        tops, lefts, rights = self._spans
        self._uses += (tops == run.row.top) & (lefts < run.heads[-1]) & (rights > run.heads[0])

    def cover(self, row: Row, column: int, free: Array) -> bool:
        """Hide a joint or a mark under the middle of a brick, if its columns are `free`."""
        reach = 2 * self._mortar.thickness + self._rim
        if not free.take(np.arange(column - reach, column + reach), mode="wrap").all():
            return False
        brick = max(self._bricks, key=lambda one: one.length / max(row.height, one.row.height) ** 2)
        middle = int(brick.heads.mean())
        face = _Run(brick.row, np.array([middle - reach, middle + reach]))
        self._lay(face, row, column - reach, column + reach)
        return True

    def replace(self, row: Row, left: int, ends: list[int], neighbours: Array) -> int:
        """Lay bricks from the joint `left` up to one of the joints `ends`. Returns where they end."""
        stretches = np.abs(self._sizes[:, 1] - np.log(np.array(ends) - left)[:, None])
        prices = np.abs(self._sizes[:, 0] - np.log(row.height)) + _PER_USE * self._uses
        prices += _CHANCE * self._rng.random(len(prices))
        if stretches.min() > _MOST_STRETCH and np.log(ends[-1] - left) > self._sizes[:, 1].max():
            brick = next(self._runs[at] for at in np.argsort(prices) if len(self._runs[at].heads) == 2)
            self._lay(brick, row, left, left + brick.length)
            return left + brick.length
        costs = stretches + 5 * np.maximum(stretches - _MOST_STRETCH, 0) + prices
        costs += _PER_BRICK * np.arange(len(ends))[:, None]
        finalists = [divmod(int(at), len(prices)) for at in np.argsort(costs, None)[:_FINALISTS]]
        end, index = min(
            finalists,
            key=lambda at: costs[at] + self._misfit(self._runs[at[1]], row, left, ends[at[0]], neighbours),
        )
        self._lay(self._runs[index], row, left, ends[end])
        return ends[end]


def _is_spliced(row: Row, known: Array) -> Array:
    """For each head joint, whether it looks like none of the photo's, as one made of two halves does."""
    outlines = row.outlines[:, None, :, 1:-1]
    shifted = (known[..., :-2], known[..., 1:-1], known[..., 2:])
    distances = [np.abs(outlines - one).max((2, 3)).min(1) for one in shifted]
    return np.min(distances, 0) > _SPLICED


def _flaws(standard: _Standard, row: Row, left: int, right: int) -> list[int]:
    """Where a brick is spoiled: its mark, or a sliver's joints, first toward the shorter neighbour."""
    width = len(row.marks)
    if right - left < standard.shortest:
        before, after = ((sign * (row.heads - end) - 1) % width for sign, end in ((-1, left), (1, right)))
        return [left, right] if before.min() < after.min() else [right, left]
    marks = row.marks.take(np.arange(left, right), mode="wrap")
    return [left + int(marks.argmax())] if marks.max() > standard.plainest_mark else []


def _relay_row(layer: _Bricklayer, standard: _Standard, row: Row, neighbours: Array, free: Array) -> None:
    """`free` says which of its columns may change."""
    width = len(free)
    if not len(row.heads):
        return
    heads = [*row.heads.tolist(), *(row.heads + width).tolist()]
    is_whole = [standard.accepts(row, *heads[at : at + 2]) for at in range(len(row.heads))]
    # Starting with the first spoiled brick after a whole one leaves the most room to end in.
    first = next((at for at, whole in enumerate(is_whole) if is_whole[at - 1] and not whole), 0)
    heads = heads[first : first + len(row.heads) + 1]
    left = heads[0]
    while left < heads[-1]:
        ends = [head for head in heads if head > left][:_MOST_REPLACED]
        if left in heads and standard.accepts(row, left, ends[0]):
            left = ends[0]
            continue
        open_ends = [end for end in ends if free.take(np.arange(left, end), mode="wrap").all()]
        if open_ends and open_ends[-1] - left >= standard.shortest:
            left = layer.replace(row, left, open_ends, neighbours)
            continue
        for column in _flaws(standard, row, left, ends[0]):
            if layer.cover(row, column, free):
                break
        left = ends[0]


def _relay_level_rows(
    planes: Planes, free: Array, photo: Photo, lead: Array, rng: np.random.Generator
) -> bool:
    """Returns whether the photo has such rows."""
    assert photo.pattern
    mortar = Mortar.learn(photo.planes, lead, min(photo.pattern.cell[0], len(lead) / 3))
    if mortar is None:
        return False
    own_rows = mortar.rows(photo.planes, photo.wraps[0])
    bricks = _bricks(photo, own_rows, mortar.thickness + 2)
    if len(bricks) < _FEWEST_BRICKS:
        return False
    standard = _standard(bricks)
    whole = [brick for brick in bricks if standard.accepts(brick.row, *brick.heads)]
    covered = sum(brick.length * brick.row.height for brick in whole) / np.count_nonzero(photo.usable)
    if len(whole) < (1 - _MOST_SPOILED) * len(bricks) or covered < _LEAST_COVERED:
        return False

    layer, rows = _Bricklayer(planes, photo, mortar, _runs(whole), rng), mortar.rows(planes, wraps=True)
    known = np.concatenate([row.outlines for row in own_rows])
    for at, row in enumerate(rows):
        neighbours = np.concatenate([rows[at - 1].heads, rows[(at + 1) % len(rows)].heads])
        is_free = read(free, (row.top, 0), (row.height, free.shape[1])).all(0)
        if is_free.all():  # elsewhere a joint could only be covered, which is worse than a kink in it
            row = row.without_heads(_is_spliced(row, known))
        _relay_row(layer, standard, row, neighbours, is_free)
    return True


def relay_bricks(planes: Planes, free: Array, source: Source, rng: np.random.Generator) -> None:
    """Mend a tile in place, where it is `free`. Nothing changes unless the photo has plain rows of bricks."""
    photo = source.photo
    if not photo.pattern or photo.is_crisp:
        return
    down, across = photo.pattern.cell
    if down and _relay_level_rows(planes, free, photo, source.lead, rng):
        return
    if across:
        _relay_level_rows(planes.swapaxes(1, 2), free.T, photo.transposed, source.lead.T, rng)
