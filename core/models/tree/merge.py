"""The merge of figure 1, for trees over any number of dimensions, one level at a time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Shape
from ...parallel import strips
from ...transforms.gumbel import gumbel_scores

_INHERITED = 2  # candidates per tree whose children are examined at the next level
_RANDOM_TRIES = 32  # where a level is too large to search, and there is nothing to inherit yet
_COMPARISONS_FOR_ALL = 1 << 17  # a level that needs no more is searched whole


def _children(shape: Shape, finer: Shape) -> Array:
    """Each node's children as (nodes, fan) flat indices. Each axis grows by a whole factor, or 1."""
    split = [length for coarse, fine in zip(shape, finer, strict=True) for length in (coarse, fine // coarse)]
    order = [*range(0, len(split), 2), *range(1, len(split), 2)]
    return np.arange(np.prod(finer)).reshape(split).transpose(order).reshape(np.prod(shape), -1)


def _forest_children(level: Sequence[Array], finer: Sequence[Array], starts: Array) -> Array:
    """The same for one level of several trees, whose nodes on the finer level begin at `starts`."""
    trees = zip(level, finer, starts[:-1], strict=True)
    children = [_children(own.shape[:-1], below.shape[:-1]) + start for own, below, start in trees]
    return np.concatenate(children)


def _parents(children: Array) -> Array:
    parents = np.empty(children.size, np.intp)
    parents[children] = np.arange(len(children))[:, None]
    return parents


@dataclass(frozen=True)
class Forest:
    """Source trees, level by level from the roots down, with the nodes of all trees numbered in one run."""

    values: list[Array]  # (nodes, features)
    starts: list[Array]  # where each tree's nodes start, and the last one's end
    children: list[Array]
    parents: list[Array]  # of the next level's nodes
    strength: list[Array]  # the sum of magnitudes from the root down, which is large along strong features

    @classmethod
    def of(cls, trees: Sequence[Sequence[Array]]) -> "Forest":
        """Each tree is a list of (*shape, features) levels. The first may hold many roots."""
        levels = list(zip(*trees, strict=True))
        values = [np.concatenate([part.reshape(-1, part.shape[-1]) for part in level]) for level in levels]
        starts = [np.cumsum([0, *(part[..., 0].size for part in level)]) for level in levels]
        children = list(map(_forest_children, levels, levels[1:], starts[1:]))
        parents = list(map(_parents, children))
        strength = [np.zeros(len(values[0]), np.float32)]
        for level, above in zip(values[1:], parents, strict=True):
            strength.append(strength[-1][above] + np.abs(level).sum(1))
        return cls(values, starts, children, parents, strength)

    def suffix_lengths(
        self, path: Sequence[Array], pool: Array, thresholds: Sequence[float]
    ) -> tuple[Array, Array]:
        """The procedure CandidateSet: how far up the (nodes, tries) source nodes resemble `path`.

        `path` holds the source nodes that the new nodes and their ancestors copy, from the root down.
        Also gives the distance at the nodes themselves.
        """
        lengths, total = np.zeros(pool.shape, int), np.zeros(pool.shape, np.float32)
        alive = np.ones(pool.shape, bool)
        for count, level in enumerate(reversed(range(len(path))), 1):
            differences = self.values[level].take(pool, 0) - self.values[level].take(path[level], 0)[:, None]
            total += np.einsum("ntf,ntf->nt", differences, differences)
            if count == 1:
                nearest = total.copy()
            alive &= total < np.float32(thresholds[len(path) - 1] * count)
            lengths += alive
            pool = self.parents[level - 1].take(pool) if level else pool
        return lengths, nearest


def _ranked_candidates(
    forest: Forest, path: Sequence[Array], pool: Array, thresholds: Sequence[float], rng: np.random.Generator
) -> tuple[Array, Array]:
    """A few of one tree's candidates per node in random order, and their number. If none, the nearest."""
    lengths, distances = forest.suffix_lengths(path, pool, thresholds)
    is_candidate = (lengths == lengths.max(1, keepdims=True)) & (lengths > 0)
    ranks = np.where(is_candidate, -1 - rng.random(pool.shape, np.float32), distances)
    best = np.argsort(ranks, 1, kind="stable").take(np.arange(_INHERITED), 1, mode="wrap")
    return np.take_along_axis(pool, best, 1), is_candidate.sum(1)


def _ranked_in_runs(
    forest: Forest, path: Sequence[Array], pool: Array, thresholds: Sequence[float], rng: np.random.Generator
) -> tuple[Array, Array]:
    """The same, for as many nodes at a time as stay in cache."""
    runs = [([nodes[run] for nodes in path], pool[run]) for run in strips(*pool.shape)]
    parts = [_ranked_candidates(forest, nodes, candidates, thresholds, rng) for nodes, candidates in runs]
    few, counts = map(np.concatenate, zip(*parts, strict=True))
    return few, counts


def _pool(
    forest: Forest, level: int, tree: int, own: Array, inherited: Array | None, rng: np.random.Generator
) -> Array:
    """(nodes, tries) of one tree: the whole level if that is cheap, or the children of those `inherited`.

    `own` are the source nodes that the new nodes copy, and `inherited` their parents' candidates (section 4).
    """
    first, last = forest.starts[level][tree : tree + 2]
    if (last - first) * own.size <= _COMPARISONS_FOR_ALL:
        return np.broadcast_to(np.arange(first, last), (own.size, last - first))
    if inherited is not None:
        return forest.children[level - 1][inherited].reshape(own.size, -1)
    pool = rng.integers(first, last, (own.size, _RANDOM_TRIES))
    pool[:, 0] = np.where((first <= own) & (own < last), own, pool[:, 0])
    return pool


def _draw(weights: Array, rng: np.random.Generator) -> Array:
    """A row for each column of (choices, count) weights."""
    running = weights.cumsum(0)
    return (running <= rng.random(weights.shape[1]) * running[-1]).sum(0)


def merge(
    forest: Forest,
    shapes: Sequence[Shape],
    priors: Sequence[Array],
    thresholds: Sequence[float],
    rng: np.random.Generator,
    unlocked: int = 0,
    roots: Array | None = None,
) -> list[Array]:
    """For each level of a new tree with these `shapes`, the source node that each of its nodes copies.

    `priors[level]` is (trees, nodes). A threshold of 0 ends the search, and the levels below follow their
    parents. On the first `unlocked` levels all trees take part and the strongest wins (section 5.2).
    """
    owners = _draw(priors[0], rng)
    chosen = rng.integers(forest.starts[0][owners], forest.starts[0][owners + 1]) if roots is None else roots
    copies, path = [chosen], [chosen]
    candidates: Array | None = None  # (trees, nodes, few), of the level above
    for level in range(1, len(shapes)):
        children = _children(shapes[level - 1], shapes[level])
        own = np.empty(children.size, np.intp)
        own[children] = forest.children[level - 1][chosen]
        copies.append(own)
        chosen = own
        if level + 1 == len(shapes) or min(thresholds[1 : level + 1]) <= 0:
            continue
        above = _parents(children)
        path = [*(nodes[above] for nodes in path), own]
        found = []
        for tree in range(len(priors[level])):
            inherited = None if candidates is None else candidates[tree][above]
            pool = _pool(forest, level, tree, own, inherited, rng)
            found.append(_ranked_in_runs(forest, path, pool, thresholds, rng))
        candidates = np.array([few for few, _ in found])
        counts = np.array([count for _, count in found])
        if level <= unlocked:
            strengths = forest.strength[level][candidates[..., 0]]
            owners = gumbel_scores(list(strengths), list(priors[level])).argmax(0)
        else:
            owners = _draw(priors[level] * counts + 1e-12 * (counts > 0), rng)
        chosen = candidates[owners, np.arange(own.size), 0]
    return copies
