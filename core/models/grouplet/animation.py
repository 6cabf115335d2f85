"""Fluid textures (Peyré 2009, section VI-A and table 7), kept fresh and made to loop.

Advection draws any texture out into smooth ripples that the marginals cannot see. So each span of
frames aims at a fresh still, its key. The key is carried back along the same flow and mixed in before each
projection, so one pattern grows into the other and nothing slides over it. A loop's last key is its first.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, pairwise

import numpy as np

from ...arrays import Field, Plane, Planes, Shape
from ...flow.direction import Flow
from ...flow.motion import accumulated, on_grid
from ...monitor import Monitor
from ...parallel import both
from ...transforms.fourier import blur
from ...transforms.warp import warp
from .frame import Grids, WaveletGroupletFrame
from .model import GroupletModel

_TRAVEL_BETWEEN_KEYS = 56  # pixels
_FRAMES_BETWEEN_KEYS = (16, 64)
_LEAST_DISTORTION = 2  # pixels of uneven travel, below which a texture needs no renewal
_EASE_OUT = 1.6  # above 1, most of the way to a key is made early, so that no jump shows at its end
_FRAMES_PER_STILL = 3  # in time taken

Codes = list[Plane]


@dataclass(frozen=True)
class Moment:
    flow: Flow
    velocity: Field  # pixels per frame, toward the next frame, on a coarse grid


def _between(start: Codes, end: Codes, share: float) -> Codes:
    return end if share == 1 else [a + np.float32(share) * (b - a) for a, b in zip(start, end, strict=True)]


def _spans(first: Moment, later: Iterator[Moment], lengths: Sequence[int]) -> Iterator[list[Moment]]:
    """The moments from each key to the next, both included."""
    span = [first]
    for length in lengths:
        span = [span[-1], *islice(later, length)]
        yield span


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
        lead, *tints = codes
        carried = warp([lead], on_grid(moves, lead.shape, self._canvas))
        if tints:  # they may be smaller than the lead
            carried += warp(tints, on_grid(moves, tints[0].shape, self._canvas))
        return carried

    def _advanced(self, codes: Codes, velocity: Field) -> Codes:
        codes = self._carried(codes, velocity)
        if not self.diffusion:
            return codes
        return [blur(code, np.sqrt(2 * self.diffusion) * len(code) / self._canvas[0]) for code in codes]

    def _projected(self, codes: Codes, flow: Flow) -> Codes:
        """A slow fluid gets a gentler projection, whose changes would otherwise outweigh the motion."""
        frame = WaveletGroupletFrame(self.grids, {}).extended(flow, self.model.scales, 0)
        strength = np.clip(self.speed / 2 + self.diffusion * 4, 0.2, 1)
        return _between(codes, self.model.project(codes, frame), strength)

    def _backward_moves(self, span: Sequence[Moment]) -> list[Field]:
        """The moves from a span's last frame to itself, to the one before, and so on."""
        return accumulated([-moment.velocity for moment in reversed(span[:-1])], self._canvas)

    def _next_key(
        self, codes: Codes, span: Sequence[Moment], halfway_to: Codes | None, rng: np.random.Generator
    ) -> Codes:
        """Broad features stay as the flow will have left them; the finer ones are new."""
        steps = [moment.velocity for moment in span[:-1]]
        carried = self._carried(codes, accumulated(steps, self._canvas)[-1])
        if sum(float(step.std()) + 4 * self.diffusion for step in steps) < _LEAST_DISTORTION:
            return carried
        like = _between(carried, halfway_to, 0.5) if halfway_to else carried
        return self.model.sample_codes(self.grids, span[-1].flow, rng, Monitor(), like)

    def _toward(self, key: Codes, codes: Codes, span: Sequence[Moment]) -> Iterator[Codes]:
        """The frames after the span's first, of which the last is the key."""
        backward = self._backward_moves(span)
        for done, (before, now) in enumerate(pairwise(span), 1):
            remaining = len(span) - 1 - done
            advance = partial(self._advanced, codes, before.velocity)
            carry_key_back = partial(self._carried, key, backward[remaining])
            moved, goal = both(advance, carry_key_back)
            codes = self._projected(_between(moved, goal, _EASE_OUT / (remaining + _EASE_OUT)), now.flow)
            yield codes

    def _span_lengths(self, steps: int) -> list[int]:
        """Steps from each key to the next."""
        spacing = np.clip(_TRAVEL_BETWEEN_KEYS / (self.speed + 1e-9), *_FRAMES_BETWEEN_KEYS)
        key_frames = np.linspace(0, steps, max(1, round(steps / spacing)) + 1).round().astype(int)
        return np.diff(key_frames).tolist()

    def _states(
        self,
        first_key: Codes,
        first: Moment,
        later: Iterator[Moment],
        steps: int,
        loop: bool,
        rng: np.random.Generator,
    ) -> Iterator[tuple[Codes, Moment]]:
        """The codes of the first frame and after each step. A loop's last step leads back to the first."""
        codes = self._projected(first_key, first.flow)
        yield codes, first
        spans = _spans(first, chain(later, [first]) if loop else later, self._span_lengths(steps))
        upcoming = deque(islice(spans, 2))
        while upcoming:
            span = upcoming.popleft()
            upcoming.extend(islice(spans, 2 - len(upcoming)))
            if loop and not upcoming:
                key = first_key
            elif loop and len(upcoming) == 1:
                # Start blending toward frame 0 two key frames early: coarse bands converge slowly.
                first_key_then = self._carried(first_key, self._backward_moves(upcoming[0])[-1])
                key = self._next_key(codes, span, first_key_then, rng)
            else:
                key = self._next_key(codes, span, None, rng)
            for state in zip(self._toward(key, codes, span), span[1:], strict=True):
                yield state
            codes, _ = state

    def frames(
        self, moments: Iterator[Moment], count: int, loop: bool, rng: np.random.Generator, monitor: Monitor
    ) -> Iterator[tuple[Planes, Moment]]:
        first = next(moments)
        work = count + _FRAMES_PER_STILL
        first_part = monitor.part(0, _FRAMES_PER_STILL / work)
        first_key = self.model.sample_codes(self.grids, first.flow, rng, first_part)
        states = self._states(first_key, first, moments, count if loop else count - 1, loop, rng)
        for done, (codes, moment) in enumerate(islice(states, count), 1):
            monitor.progress((_FRAMES_PER_STILL + done) / work)
            yield self.model.decode(codes), moment
