"""Textures with a grain, as a geometric layer and a coefficient layer (Peyré 2009, section V)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, zip_longest

import numpy as np

from ...arrays import Array, Field, Plane, Planes, Shape
from ...flow.direction import Flow
from ...monitor import Monitor
from ...parallel import map_planes, parallel_map
from ...transforms.fourier import fast_length_below
from ...transforms.palette import Palette
from ...transforms.pyramid import Pyramid, band_count, halved_shape
from ...transforms.resizing import resize_fourier
from ...transforms.rings import ring_power_of, with_ring_power
from .frame import Grids, WaveletGroupletFrame
from .statistics import BoundedFrame, ChannelStatistics

_FINEST_SCALES, _SCALES = 3, 4  # grouplets span 8 pixels in the finest band, then 32, 64, ...
_PASSES = (2, 3, 4)  # of table 5 at full, half and quarter size
_FEWER_PASSES = (1, 2, 4)  # where the finest band has no grain to converge to
_TINT_PASSES = (0, 1, 2)  # the lead carries the fine detail
_FINE_TINT_PASSES = (2, 2, 3)
_SHARPENING_PASSES, _SEED_NOISE = 2, 0.1  # The noise, a share of the spread, only gives each band a start.
_WORTH_CROPPING = 768  # a side, to a length that transforms quickly


def _levels(coarsest: int, passes: Sequence[int], monitor: Monitor) -> list[tuple[int, Monitor]]:
    """From coarse to fine, each with its share of the progress. Finer passes take longer."""
    levels = range(coarsest, -1, -1)
    work = np.cumsum([0, *(passes[level] / 3**level for level in levels)])
    spans = pairwise((work / work[-1]).tolist())
    return [(level, monitor.part(*span)) for level, span in zip(levels, spans, strict=True)]


@dataclass(frozen=True)
class GroupletModel:
    palette: Palette
    heading: complex  # the mean direction of the exemplar's flow
    scales: tuple[int, ...]
    channels: tuple[ChannelStatistics, ...]
    passes: tuple[int, ...]
    tint_passes: tuple[int, ...]
    map_power: tuple[Array, ...]  # with fine tints: the ring power of each channel of the exemplar

    @classmethod
    def learn(cls, exemplar: Planes, fine_tints: bool, limit: int, flow: Flow) -> "GroupletModel":
        """With a `limit`, the model is as deep as that of a square exemplar of that side, for mixing."""
        palette = Palette.learn(exemplar)
        whole = exemplar.shape[1:]
        shape = tuple(fast_length_below(side) if side > _WORTH_CROPPING else side for side in whole)
        codes = palette.encode(exemplar[:, : shape[0], : shape[1]])
        side = limit or min(shape)
        pyramid = Pyramid.plan(shape, max(2, band_count((side,), 8)))
        room = [band_count(halved_shape((side,), level), 4) for level in range(len(pyramid.high))]
        scales = tuple(min(_SCALES if level else _FINEST_SCALES, most) for level, most in enumerate(room))

        def plan_frame(level: int) -> BoundedFrame:
            height, width = pyramid.shapes[level]
            directions = flow.directions(halved_shape(whole, level))
            return BoundedFrame.plan(directions[:height, :width], scales[level])

        frames = parallel_map(plan_frame, range(len(scales)))

        def learn_channel(index: int) -> ChannelStatistics:
            finest = 0 if index == 0 or fine_tints else 1
            return ChannelStatistics.learn(codes[index], pyramid, frames, finest)

        channels = tuple(parallel_map(learn_channel, range(len(codes))))
        tint_passes = _FINE_TINT_PASSES if fine_tints else _TINT_PASSES
        map_power = tuple(map(ring_power_of, exemplar)) if fine_tints else ()
        passes = _PASSES if fine_tints or limit or channels[0].has_fine_grain else _FEWER_PASSES
        return cls(palette, complex(flow.signs.mean()), scales, channels, passes, tint_passes, map_power)

    def grids(self, shape: Shape) -> Grids:
        return Grids.plan(shape, min(len(self.scales), max(2, band_count(shape, 4))))

    def directed(self, orientation: Field) -> Flow:
        """Signs like the exemplar's, so that ridges are lit from the same side."""
        return Flow.of(orientation).facing(self.heading)

    def sample_codes(
        self, grids: Grids, flow: Flow, rng: np.random.Generator, monitor: Monitor, like: Sequence[Plane] = ()
    ) -> list[Plane]:
        """Table 5, coarse to fine: white noise enters each new band and is projected on the model.

        The result takes its broad features from the codes `like`, if given.
        """
        coarsest = min(len(_PASSES), len(grids.pyramid.high)) - 1
        # A stream per channel gives models with fewer channels the same lead.
        seed = rng.integers(2**62)
        streams = [np.random.default_rng([seed, channel]) for channel in range(len(self.channels))]
        broad = [resize_fourier(code, grids.pyramid.shapes[coarsest + 1]) for code in like]
        parts = zip_longest(self.channels, broad, streams)
        codes = [channel.refine(start, grids, coarsest, stream) for channel, start, stream in parts]
        frame = WaveletGroupletFrame(grids, {})
        for level, part in _levels(coarsest, self.passes, monitor):
            frame = frame.extended(flow, self.scales, level, is_reused=level > 0 or self.passes[0] > 1)
            if level < coarsest:
                codes = self._refined(codes, grids, level, streams)
            codes = self._converged(codes, frame, level, part)
            if level:
                monitor.preview(partial(self.decode, codes))
        return codes

    def sharpened(self, planes: Planes, flow: Flow, rng: np.random.Generator, monitor: Monitor) -> Planes:
        """Grow the fine strokes that an enlarged result lacks, by projecting it with noise in its place."""
        grids = self.grids(planes.shape[1:])
        frame = WaveletGroupletFrame(grids, {}).extended(flow, self.scales, 0)
        codes = list(self.palette.encode(planes))
        count = len(codes) if self.tint_passes[0] else 1
        for code in codes[:count]:
            code += rng.standard_normal(code.shape, np.float32) * np.float32(_SEED_NOISE * code.std())
        for part in monitor.parts(_SHARPENING_PASSES):
            codes[:count] = self.project(codes[:count], frame)
            part.progress(1)
        return self.decode(codes)

    def _refined(
        self, codes: list[Plane], grids: Grids, level: int, streams: Sequence[np.random.Generator]
    ) -> list[Plane]:
        """With noise in the next finer band. Tints that get no pass at this level stay coarse."""
        count = len(codes) if self.tint_passes[level] else 1
        finer = [self.channels[at].refine(codes[at], grids, level, streams[at]) for at in range(count)]
        return finer + codes[count:]

    def _converged(
        self, codes: list[Plane], frame: WaveletGroupletFrame, level: int, monitor: Monitor
    ) -> list[Plane]:
        """After all the passes of one level. The last ones are for the lead alone."""
        for done in range(self.passes[level]):
            count = len(codes) if done < self.tint_passes[level] else 1
            codes[:count] = self.project(codes[:count], frame)
            monitor.progress((done + 1) / self.passes[level])
        return codes

    def project(self, codes: Sequence[Plane], frame: WaveletGroupletFrame) -> list[Plane]:
        """One pass of table 5 over each code, at that code's own size."""
        return map_planes(
            lambda at: self.channels[at].project(codes[at], frame, frame.grids.level_of(codes[at])),
            range(len(codes)),
            codes[0].size,
        )

    def decode(self, codes: Sequence[Plane]) -> Planes:
        full = map_planes(lambda code: resize_fourier(code, codes[0].shape), codes, codes[0].size)
        planes = self.palette.decode(full)
        # A smooth map, such as height, is a sum of rough codes that cancel only in the exemplar.
        for plane, power in zip(planes, self.map_power, strict=False):
            plane[:] = with_ring_power(plane, power)
        return planes
