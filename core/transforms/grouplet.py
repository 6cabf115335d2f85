"""The grouplet tight frame (Peyré 2009, section III-B, tables 2 and 3), without a loop over pixels.

In the paper's order a pixel is read before anything updates it, so only pixels that share a target
depend on each other. All first children merge at once, then all second children, and so on. Read
this way, loops in an association field do no harm, and the pruning of table 1 is not needed.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Plane, Shape
from ..parallel import runs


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
        means, details = np.empty_like(values), np.empty_like(values)
        for run in runs(values.size):
            own = values[run]
            step = values.take(self.first_child[run], mode="wrap") - own
            np.add(own, step * self.first_share[run], out=means[run])
            np.multiply(own - values.take(self.targets[run], mode="wrap"), self.norm[run], out=details[run])
        for group in self.later:
            before = means.take(group.targets)
            step = values.take(group.sources) - before
            details[group.sources] = step * self.norm.take(group.sources)
            means[group.targets] = before + group.share * step
        return means, details

    def join(self, means: Array, details: Array) -> Array:
        """Equation 10: average what a pixel's children and its target say of it. Overwrites `means`."""
        values = details / self.norm
        estimates = []
        for group in reversed(self.later):
            step = values.take(group.sources)
            before = means.take(group.targets) - group.share * step
            means[group.targets] = before
            estimates.append((group.sources, before + step))
        for run in runs(values.size):
            means[run] -= self.first_share[run] * values.take(self.first_child[run], mode="wrap")
        for run in runs(values.size):
            values[run] += means.take(self.targets[run], mode="wrap")
        for sources, estimate in estimates:
            values[sources] = estimate
        values += means
        values *= 0.5
        return values


def _plan_scale(targets: Array, weights: Array) -> tuple[_Scale, Array]:
    """Order each target's children by index and follow the weights of equation 8 through the merges."""
    pixels = np.arange(targets.size, dtype=np.int32)
    first_child = pixels.copy()
    first_child[targets[::-1]] = pixels[::-1]  # the last write wins
    np.copyto(first_child, pixels, where=targets == pixels)  # a root comes before its children
    merged, first_share, partner_weights = (np.empty_like(weights) for _ in range(3))
    is_later = np.empty(targets.size, bool)
    for run in runs(targets.size):
        child, target = first_child[run].astype(np.intp), targets[run].astype(np.intp)
        child_weights = weights.take(child) * (targets.take(child) == pixels[run])
        merged[run] = weights[run] + child_weights
        first_share[run] = child_weights / merged[run]
        partner_weights[run] = weights.take(target)
        is_later[run] = first_child.take(target) != pixels[run]

    waiting = np.flatnonzero(is_later)
    next_child = pixels  # only its room is needed from here on
    later = []
    while waiting.size:
        wanted = targets.take(waiting).astype(np.intp)
        next_child[wanted[::-1]] = waiting[::-1]
        is_next = next_child.take(wanted) == waiting
        sources, into, waiting = waiting[is_next], wanted[is_next], waiting[~is_next]
        own, before = weights.take(sources), merged.take(into)
        partner_weights[sources] = before
        merged[into] = before + own
        later.append(_Siblings(sources.astype(np.int32), into.astype(np.int32), own / (before + own)))

    norm = partner_weights
    for run in runs(targets.size):
        norm[run] = np.sqrt(weights[run] * norm[run] / (weights[run] + norm[run]))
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
