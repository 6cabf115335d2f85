"""The velocity and the grain of an animation over time: a stirred fluid, made to loop."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice

import numpy as np

from ..arrays import Field, Plane, Shape
from ..transforms.fourier import blur, plane_of, radial_frequency
from ..transforms.histogram import Marginal, smoothstep
from ..transforms.random_phase import random_phases
from .direction import Flow
from .fields import as_field, curl, made_periodic, root_mean_square, unit
from .fluid import Fluid

_SMALLEST_CELL, _MOST_CELLS = 6, 160**2
_RELEASE_FRAMES = 40  # over which the grain leaves the flow that it started with, unless it is held
_RETURN_FRAMES = 64  # over which a loop eases back to its first velocity


def fluid_grid(shape: Shape) -> Shape:
    """The grid that the fluid is solved on, far coarser than the picture."""
    cell = max(_SMALLEST_CELL, np.sqrt(shape[0] * shape[1] / _MOST_CELLS))
    return tuple(max(4, 4 * round(side / cell / 4)) for side in shape)


@dataclass(frozen=True)
class Current:
    """Velocities have a root mean square of 1 while the motion is sustained. Lengths are in cells."""

    start: Field  # unit vectors along the steered flow
    fluid: Fluid
    pace: float  # cells per frame
    swirl: float
    swirl_size: float
    fade: float
    seed: int
    openness: Plane | float = 1.0  # 0 in obstacles, whose drag leaves wakes

    def _eddies(self, number: int) -> Field:
        shape, rng = self.start.shape, np.random.default_rng([self.seed, number])
        turns = radial_frequency(shape) * np.float32(2 * np.clip(self.swirl_size, 2, max(shape)))
        stream_function = plane_of(random_phases(shape, rng) * turns**2 * np.exp(-1.5 * turns**2), shape)
        return self._normalized(curl(stream_function))

    def _normalized(self, velocity: Field, least: float = 1e-3) -> Field:
        velocity = self.fluid.project(velocity)
        return velocity / np.float32(max(root_mean_square(velocity), least))

    def _forcing(self, turnover: float) -> Iterator[Field]:
        """What the fluid is pulled toward: the steered flow, plus eddies that come and go."""
        # Walls can cancel nearly all of a straight flow, and what is left must not be blown up.
        steered, older = self._normalized(blur(self.start, 0.7), 0.5), self._eddies(0)
        frames = max(2, round(2 * turnover))
        for number in count(1):
            newer = self._eddies(number)
            for turn in np.arange(frames) * (np.pi / 2 / frames):
                fading, growing = np.float32(self.swirl * np.cos(turn)), np.float32(self.swirl * np.sin(turn))
                yield steered + older * fading + newer * growing
            older = newer

    def _open_ended(self) -> Iterator[Field]:
        turnover = float(np.clip(0.5 * self.swirl_size / (self.pace + 1e-9), 4, 500))  # frames
        forcing = self._forcing(turnover)
        velocity = self._normalized(next(forcing))
        for frame, wanted in enumerate(forcing):
            strength = (1 - self.fade) ** frame
            yield velocity * np.float32(strength)
            velocity = self.fluid.step(velocity * self.openness, self.pace * strength)
            velocity += (wanted - velocity) * np.float32(strength / turnover)
            velocity /= np.float32(root_mean_square(velocity) + 1e-9)

    def velocities(self, frames: int, loop: bool) -> Iterator[Field]:
        """One per frame. A loop eases back to its first field, and such blends stay free of divergence."""
        easing = min(frames, _RETURN_FRAMES)
        for frame, velocity in enumerate(islice(self._open_ended(), frames)):
            if frame == 0:
                first = velocity
            if loop:
                share = np.float32(smoothstep(1 - (frames - frame) / easing))
                velocity = velocity + (first - velocity) * share
                velocity /= np.float32(root_mean_square(velocity) + 1e-9)
            yield made_periodic(velocity) if self.fluid.walls else velocity


@dataclass(frozen=True)
class FlowHolder:
    """Turns velocities into flows. In the paper the two are one, and any photo soon looks like whirlpools.

    Matching the doubled angles to those of the steered flow lets bends travel while their mix stays.
    """

    start: Field
    turn: complex
    marginals: tuple[Marginal, Marginal]
    hold: float
    sign: float

    @classmethod
    def of(cls, start: Field, hold: float, heading: complex) -> "FlowHolder":
        turn = complex(np.exp(1j * np.angle((start**2).mean())))
        aligned = start**2 * np.complex64(turn.conjugate())
        sign = -1.0 if (start.mean() * heading.conjugate()).real < 0 else 1.0
        return cls(start, turn, (Marginal.of(aligned.real), Marginal.of(aligned.imag)), hold, sign)

    def _held(self, orientation: Field) -> Field:
        free = unit(orientation) * np.complex64(self.turn.conjugate())
        held = as_field(self.marginals[0].impose(free.real), self.marginals[1].impose(free.imag))
        return unit(free + (unit(held) - free) * np.float32(self.hold)) * np.complex64(self.turn)

    def along(self, velocities: Iterator[Field], frames: int, loop: bool) -> Iterator[tuple[Flow, Field]]:
        """Each velocity with its flow. The first is the steered flow, which lasts as `hold` says."""
        for frame, velocity in enumerate(velocities):
            orientation = self._held(velocity**2)
            if frame == 0:
                correction = self.start**2 - orientation
            away = min(frame, frames - frame) if loop else frame
            held = np.maximum(self.hold, 1 - smoothstep(away / _RELEASE_FRAMES))
            orientation += correction * np.float32(held)
            yield Flow(self._held(orientation), unit(velocity) * np.float32(self.sign)), velocity
