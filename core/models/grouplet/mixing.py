"""Mixing grouplet models (Peyré 2009, section VI-B)."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import is_dataclass, replace
from functools import lru_cache
from typing import TypeVar, cast

import numpy as np

from ...arrays import Array, Field, Plane, Planes, Shape
from ...flow.direction import Flow
from ...flow.fields import unit
from ...monitor import Monitor
from ...transforms.fourier import blur
from ...transforms.pyramid import halved_shape
from ...transforms.resizing import resize_averaged, resize_fourier
from .frame import WaveletGroupletFrame
from .model import GroupletModel
from .statistics import ChannelStatistics

Statistic = TypeVar("Statistic")

_KEY_SPACING = 8  # frames


def _mean(items: Sequence[Statistic], weights: Sequence[float]) -> Statistic:
    """The weighted mean of equally built statistics. For quantiles, that is optimal transport."""
    first = items[0]
    mean: object
    if is_dataclass(first) and not isinstance(first, type):
        parts = {name: _mean([getattr(item, name) for item in items], weights) for name in vars(first)}
        mean = replace(first, **parts)
    elif isinstance(first, tuple):
        mean = tuple(_mean(parts, weights) for parts in zip(*cast(Sequence[tuple], items), strict=True))
    else:
        mean = np.average(np.asarray(items), 0, np.asarray(weights) + 1e-9)
    return cast(Statistic, mean)


def _mixed_channel(channels: Sequence[ChannelStatistics], weights: Sequence[float]) -> ChannelStatistics:
    amplitudes = _mean([tuple(map(np.sqrt, channel.ring_power)) for channel in channels], weights)
    return replace(_mean(channels, weights), ring_power=tuple(map(np.square, amplitudes)))


def mixed_orientation(orientations: Sequence[Field], weights: Sequence[Plane], shape: Shape) -> Field:
    grid = halved_shape(shape, 2)
    pairs = zip(orientations, weights, strict=True)
    total = np.sum([resize_averaged(one, grid) * resize_averaged(weight, grid) for one, weight in pairs], 0)
    # Where fields at right angles cancel, the surroundings decide.
    return unit(blur(total, 1) + blur(total, 6) / 2)


class MixedModel:
    """Models that were learned to the same depth, at some weights."""

    def __init__(self, models: Sequence[GroupletModel], weights: Sequence[float]) -> None:
        self._parents = list(zip(models, weights, strict=True))
        channels = []
        for index in range(max(len(model.channels) for model in models)):
            parents = [(model.channels, weight) for model, weight in self._parents]
            having = [(channels[index], weight) for channels, weight in parents if index < len(channels)]
            channels.append(_mixed_channel(*zip(*having, strict=True)))
        self.model = replace(models[0], channels=tuple(channels))

    def decode(self, codes: Sequence[Plane]) -> Planes:
        """Each palette colours the same ranks, so their mean moves colours along straight paths."""
        full = [resize_fourier(code, codes[0].shape) for code in codes]
        pictures = ((model.decode(full[: len(model.channels)]), weight) for model, weight in self._parents)
        return np.sum([np.float32(weight) * picture for picture, weight in pictures], 0)


def _projected_shares(steps: list[float]) -> Array:
    """Return one share for every two frames. They lie off the frames, so that all are blended alike."""
    if len(steps) <= _KEY_SPACING:
        return np.union1d(steps, (0, 1))
    return np.union1d(np.interp(np.arange(1.5, len(steps), 2), range(len(steps)), steps), (0, 1))


def morph_frames(
    models: Sequence[GroupletModel],
    orientations: Sequence[Field],
    shape: Shape,
    shares: Sequence[float],
    seed: int,
    monitor: Monitor,
) -> Iterator[Planes]:
    """A frame for each share of the second model.

    Projecting frame after frame, as the paper does, cannot turn the grain far. So stills are grown from one
    noise at every few frames, and their blends are projected on their own model at every second one.
    """
    grids = models[0].grids(shape)
    signs = models[0].directed(orientations[0]).signs

    def stage(share: float) -> tuple[MixedModel, Flow]:
        weights = [np.full((1, 1), weight, np.float32) for weight in (1 - share, share)]
        flow = Flow.of(mixed_orientation(orientations, weights, shape)).facing(signs)
        return MixedModel(models, (1 - share, share)), flow

    @lru_cache(2)
    def key(index: int) -> list[Plane]:
        mixed, flow = stage(index / spans)
        return mixed.model.sample_codes(grids, flow, np.random.default_rng(seed), Monitor())

    @lru_cache(2)
    def projected(share: float) -> Planes:
        index = min(int(share * spans), spans - 1)
        within = np.float32(share * spans - index)
        pairs = zip(key(index), key(index + 1), strict=True)
        codes = [start + within * (end - start) for start, end in pairs]
        mixed, flow = stage(share)
        frame = WaveletGroupletFrame(grids, {}).extended(flow, mixed.model.scales, 0)
        return mixed.decode(mixed.model.project(codes, frame))

    steps = sorted(set(shares))
    spans = max(1, round(len(steps) / _KEY_SPACING))
    knots = _projected_shares(steps).tolist()
    for done, share in enumerate(shares, 1):
        after = max(1, bisect_left(knots, share))
        start, end = knots[after - 1 : after + 1]
        within = np.float32((share - start) / (end - start))
        planes = (1 - within) * projected(start) + within * projected(end)
        monitor.progress(done / len(shares))
        yield planes
