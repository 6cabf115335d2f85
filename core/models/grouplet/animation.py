"""Fluid textures (Peyré 2009, section VI-A and table 7), kept fresh and made to loop.

Stirring combs any texture into smooth ripples that the marginals cannot see. So each span of frames
aims at a fresh still, its key. The key is carried back along the same flow and mixed in before each
projection, so one pattern grows into the other and nothing slides over it. A loop's last key is its first.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, pairwise

import numpy as np

from ...arrays import Field, Plane, Planes, Shape
from ...flow.direction import Flow
from ...flow.fields import as_field
from ...monitor import Monitor
from ...parallel import both
from ...transforms.fourier import blur
from ...transforms.resizing import resize_linear
from ...transforms.warp import warp
from .frame import Grids, WaveletGroupletFrame
from .model import GroupletModel

_TRAVEL_BETWEEN_KEYS = 56  # pixels
_FRAMES_BETWEEN_KEYS = (16, 64)
_LEAST_STIRRING = 2  # pixels of uneven travel, below which a texture needs no renewal
_HASTE = 1.6  # above 1, most of the way to a key is made early, so that no rush at the end shows

Codes = list[Plane]


@dataclass(frozen=True)
class Moment:
    flow: Flow
    velocity: Field  # pixels per frame, toward the next frame, on a coarse grid


def _between(start: Codes, end: Codes, share: float) -> Codes:
    return end if share == 1 else [a + np.float32(share) * (b - a) for a, b in zip(start, end, strict=True)]


def _on_grid(moves: Field, grid: Shape, canvas: Shape) -> Field:
    """Moves in the canvas's pixels as moves on another grid."""
    return resize_linear(
        as_field(moves.real * (grid[1] / canvas[1]), moves.imag * (grid[0] / canvas[0])), grid
    )


@dataclass(frozen=True)
class FluidTexture:
    model: GroupletModel
    grids: Grids
    speed: float  # pixels per frame
    diffusion: float  # square pixels per frame

    @property
    def _canvas(self) -> Shape:
        return self.grids.pyramid.shapes[0]

    def _carried(self, codes: Codes, moves: Field) -> Codes:
        groups = filter(None, (codes[:1], codes[1:]))  # the tints may be smaller than the lead
        return list(chain(*(warp(group, _on_grid(moves, group[0].shape, self._canvas)) for group in groups)))

    def _advanced(self, codes: Codes, velocity: Field) -> Codes:
        codes = self._carried(codes, velocity)
        if not self.diffusion:
            return codes
        return [blur(code, np.sqrt(2 * self.diffusion) * len(code) / self._canvas[0]) for code in codes]

    def _projected(self, codes: Codes, flow: Flow) -> Codes:
        """A slow fluid gets a gentler projection, whose changes would otherwise outweigh the motion."""
        frame = WaveletGroupletFrame(self.grids, {}).extended(flow, self.model.scales, 0)
        return _between(
            codes, self.model.project(codes, frame), np.clip(self.speed / 2 + self.diffusion * 4, 0.2, 1)
        )

    def _journeys(self, steps: Sequence[Field]) -> list[Field]:
        """The moves that stand for none of the steps, the first, the first two, and so on."""
        journeys = [np.zeros_like(steps[0])]
        for step in steps:
            so_far = warp([journeys[-1].real, journeys[-1].imag], _on_grid(step, step.shape, self._canvas))
            journeys.append(as_field(*so_far) + step)
        return journeys

    def _returns(self, span: Sequence[Moment]) -> list[Field]:
        """The moves from a span's last frame to itself, to the one before, and so on."""
        return self._journeys([-moment.velocity for moment in reversed(span[:-1])])

    def _next_key(
        self, codes: Codes, span: Sequence[Moment], halfway_to: Codes | None, rng: np.random.Generator
    ) -> Codes:
        """Broad features stay as the flow will have left them; the finer ones are new."""
        steps = [moment.velocity for moment in span[:-1]]
        carried = self._carried(codes, self._journeys(steps)[-1])
        if sum(float(step.std()) + 4 * self.diffusion for step in steps) < _LEAST_STIRRING:
            return carried
        like = _between(carried, halfway_to, 0.5) if halfway_to else carried
        return self.model.sample_codes(self.grids, span[-1].flow, rng, Monitor(), like)

    def _toward(self, key: Codes, codes: Codes, span: Sequence[Moment]) -> Iterator[Codes]:
        """The frames after the span's first, of which the last is the key."""
        returns = self._returns(span)
        for remaining, (before, now) in zip(reversed(range(len(span) - 1)), pairwise(span), strict=True):
            moved, goal = both(
                partial(self._advanced, codes, before.velocity),
                partial(self._carried, key, returns[remaining]),
            )
            codes = self._projected(_between(moved, goal, _HASTE / (remaining + _HASTE)), now.flow)
            yield codes

    def frames(
        self, moments: Iterator[Moment], count: int, loop: bool, rng: np.random.Generator, monitor: Monitor
    ) -> Iterator[tuple[Planes, Moment]]:
        first = next(moments)
        first_key = self.model.sample_codes(self.grids, first.flow, rng, monitor.part(0, 3 / (count + 3)))
        codes, span = self._projected(first_key, first.flow), [first]
        yield self.model.decode(codes), first

        moments, last = (chain(moments, [first]), count) if loop else (moments, count - 1)
        spacing = np.clip(_TRAVEL_BETWEEN_KEYS / (self.speed + 1e-9), *_FRAMES_BETWEEN_KEYS)
        key_frames = np.linspace(0, last, max(1, round(last / spacing)) + 1).round().astype(int)
        for index, (start, end) in enumerate(pairwise(key_frames if count > 1 else ())):
            span, homecoming = [span[-1], *islice(moments, end - start)], None
            if loop and index == len(key_frames) - 3:  # broad features take two spans to find home
                final = list(moments)
                moments, homecoming = (
                    iter(final),
                    self._carried(first_key, self._returns([span[-1], *final])[-1]),
                )
            key = first_key if end == count else self._next_key(codes, span, homecoming, rng)
            made = self._toward(key, codes, span)
            for number, moment, codes in zip(range(start + 1, count), span[1:], made, strict=False):
                monitor.progress((number + 4) / (count + 3))
                yield self.model.decode(codes), moment
