"""The grouplet tight frame (Peyré 2009, section III-B, tables 2 and 3), without a loop over pixels.

In the paper's order a pixel is read before anything updates it, so only pixels that share a target
depend on each other. All first children merge at once, then all second children, and so on. Read
this way, loops in an association field do no harm, and the pruning of table 1 is not needed.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Plane, Shape


@dataclass(frozen=True)
class _Siblings:
    """Pixels that are all second (or third, ...) to merge into their targets."""

    sources: Array
    targets: Array
    share: Array


@dataclass(frozen=True)
class _Scale:
    targets: Array  # the association field, as flat indices
    first_child: Array
    first_share: Array  # 0 where a pixel has no child
    later: tuple[_Siblings, ...]
    norm: Array  # the root in equation 6

    def split(self, values: Array) -> tuple[Array, Array]:
        """Equations 6 and 7: the running means and the differences from them."""
        differences = values - values.take(self.targets, mode="wrap")
        means = differences.take(self.first_child, mode="wrap")
        means *= self.first_share
        means += values
        for group in self.later:
            before = means.take(group.targets)
            step = values.take(group.sources) - before
            differences[group.sources] = step
            means[group.targets] = before + group.share * step
        differences *= self.norm
        return means, differences

    def join(self, means: Array, details: Array) -> Array:
        """Equation 10: average what a pixel's children and its target say of it. Overwrites `means`."""
        differences = details / self.norm
        partners = []
        for group in reversed(self.later):
            before = means.take(group.targets) - group.share * differences.take(group.sources)
            means[group.targets] = before
            partners.append((group.sources, before))
        means -= self.first_share * differences.take(self.first_child, mode="wrap")
        values = means.take(self.targets, mode="wrap")
        for sources, before in partners:
            values[sources] = before
        values += differences
        values += means
        values *= 0.5
        return values


def _plan_scale(targets: Array, weights: Array) -> tuple[_Scale, Array]:
    """Order each target's children by index and follow the weights of equation 8 through the merges."""
    pixels = np.arange(targets.size, dtype=np.int32)
    first_child = pixels.copy()
    first_child[targets[::-1]] = pixels[::-1]  # the last write wins
    np.copyto(first_child, pixels, where=targets == pixels)  # a root comes before its children
    child_weights = weights.take(first_child) * (targets.take(first_child) == pixels)
    merged = weights + child_weights
    first_share = child_weights / merged
    partner_weights = weights.take(targets)

    waiting = np.flatnonzero(first_child.take(targets) != pixels)
    next_child = np.empty_like(first_child)
    later = []
    while waiting.size:
        wanted = targets.take(waiting).astype(np.intp)
        next_child[wanted[::-1]] = waiting[::-1]
        is_next = next_child.take(wanted) == waiting
        sources, into, waiting = waiting[is_next], wanted[is_next], waiting[~is_next]
        own, before = weights.take(sources), merged.take(into)
        partner_weights[sources] = before
        merged[into] = before + own
        later.append(_Siblings(sources, into, own / (before + own)))

    norm = np.sqrt(weights * partner_weights / (weights + partner_weights))
    return _Scale(targets, first_child, first_share, tuple(later), norm), merged


@dataclass(frozen=True)
class GroupletFrame:
    """Indices and weights for one geometry, planned once and used for every channel and iteration.

    Energy is conserved with weight 2^-(l+1) on the details of scale l and 2^-L on the coarse layer;
    the paper's equation 9 is off by a factor of two.
    """

    shape: Shape
    scales: tuple[_Scale, ...]
    coarse_norm: Array

    @classmethod
    def plan(cls, shape: Shape, associations: Iterable[Array]) -> "GroupletFrame":
        weights = np.ones(shape[0] * shape[1], np.float32)
        scales = []
        for targets in associations:
            scale, weights = _plan_scale(targets.ravel(), weights)
            scales.append(scale)
        return cls(shape, tuple(scales), np.sqrt(weights))

    def analyze(self, plane: Plane) -> list[Array]:
        """Flat layers of coefficients: one of details per scale, then the coarse one."""
        values, layers = plane.ravel(), []
        for scale in self.scales:
            values, details = scale.split(values)
            layers.append(details)
        return [*layers, values * self.coarse_norm]

    def reconstruct(self, layers: Sequence[Array]) -> Plane:
        values = layers[-1] / self.coarse_norm
        for scale, details in zip(reversed(self.scales), reversed(layers[:-1]), strict=True):
            values = scale.join(values, details)
        return values.reshape(self.shape)
