"""The motion of a fluid, from the settings and from a caller's obstacles."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Field
from ..errors import InputError
from ..flow.currents import Current, fluid_grid
from ..flow.direction import Flow, VectorFlow
from ..flow.fields import root_mean_square, unit
from ..flow.fluid import Fluid
from ..flow.obstacles import Obstacles
from ..settings.animation import CurrentSettings
from ..settings.flow import FlowSettings
from ..transforms.resizing import resize_lanczos
from .exemplar import Exemplar
from .flows import FlowInputs, flow_for, is_steered
from .images import as_map

_MOST_GAIN = 3


@dataclass(frozen=True)
class Motion:
    start: Field  # the first directions, on the fluid's grid
    settings: CurrentSettings
    mask: Array | None = None  # of the obstacles, at the canvas's size
    obstacles: Obstacles | None = None
    gain: float = 1.0  # makes up for what they take from the speed

    @classmethod
    def of(cls, flow: Flow, obstacles: ArrayLike | None, settings: CurrentSettings) -> "Motion":
        start = flow.directions(fluid_grid(settings.shape))
        if obstacles is None:
            return cls(start, settings)
        mask = resize_lanczos(as_map(obstacles, "obstacles", 0, 1)[None], settings.shape)[0] > 0.5
        if not mask.any():
            return cls(start, settings)
        solid = Obstacles.of(mask, start.shape)
        if solid.openness.max() < 0.5:
            raise InputError("The obstacles leave the fluid no room: mark less, or make the tile larger.")
        parted = solid.deflect(start)
        gain = root_mean_square(solid.openness * start) / (root_mean_square(parted) + 1e-9)
        return cls(unit(parted + np.float32(0.02) * start), settings, mask, solid, min(gain, _MOST_GAIN))

    def currents(self, loop: bool, fade: float = 0) -> Iterator[Field]:
        """One for each frame, with a usual speed of 1."""
        settings, start = self.settings, self.start
        cell = math.sqrt(settings.width * settings.height / start.size)
        current = Current(
            start,
            Fluid(settings.viscosity * 2, walls=settings.boundary == "walls"),
            pace=settings.speed / cell,
            swirl=settings.swirl,
            swirl_size=settings.swirl_size * math.sqrt(start.size),
            fade=fade,
            seed=int(settings.rng("eddies").integers(2**31)),
            openness=self.obstacles.openness if self.obstacles else 1.0,
        )
        return current.velocities(settings.frames, loop)

    def velocity(self, current: Field) -> Field:
        """In pixels per frame."""
        settings = self.settings
        drift = np.complex64(settings.drift * np.exp(1j * settings.drift_angle))
        velocity = current * np.float32(settings.speed) + drift
        return self.obstacles.deflect(velocity) * np.float32(self.gain) if self.obstacles else velocity


def plain_flow(settings: FlowSettings, inputs: FlowInputs, exemplar: Exemplar | None = None) -> Flow:
    """For a fluid that carries no grain. Its natural flow runs to the right."""
    if is_steered(settings, inputs) and (exemplar or settings.geometry != "exemplar"):
        return flow_for(exemplar, settings, inputs)
    return VectorFlow.along(np.ones((2, 2), np.complex64))
