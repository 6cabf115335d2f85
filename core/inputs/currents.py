"""The motion of a fluid, from the settings and from a caller's obstacles."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Field, Plane, Shape
from ..errors import InputError
from ..flow.currents import Current, fluid_grid
from ..flow.direction import Flow, VectorFlow
from ..flow.fields import root_mean_square, unit
from ..flow.fluid import Fluid
from ..flow.obstacles import Obstacles, touched_nodes
from ..settings.animation import CurrentSettings
from ..settings.flow import FlowSettings
from ..transforms.resizing import resize_lanczos
from .exemplar import Exemplar
from .flows import FlowInputs, flow_for, is_steered, painted_speeds
from .images import as_map

_MOST_GAIN = 3


def _as_mask(values: Plane, shape: Shape) -> Array:
    return resize_lanczos(values[None], shape)[0] > 0.5


@dataclass(frozen=True)
class Motion:
    steered: Field  # the directions that were asked for, on the fluid's grid
    start: Field  # the first directions, which part around obstacles
    settings: CurrentSettings  # with square pixels
    still: Array | None = None  # where nothing moves, at the canvas's size
    obstacles: Obstacles | None = None
    gain: Plane | float = 1.0  # on the speed: it makes up for obstacles, and follows a flow map

    @classmethod
    def of(
        cls, flow: Flow, obstacles: ArrayLike | None, inputs: FlowInputs, settings: CurrentSettings
    ) -> "Motion":
        steered = flow.directions(fluid_grid(settings.shape))
        motion = cls(steered, steered, settings)
        if obstacles is not None:
            motion = motion._around(_as_mask(as_map(obstacles, "obstacles", 0, 1), settings.shape))
        speeds = painted_speeds(settings, inputs)
        return motion if speeds is None else motion._with_speeds(speeds)

    def _around(self, mask: Array) -> "Motion":
        if not mask.any():
            return self
        solid = Obstacles.of(mask, self.start.shape)
        if solid.openness.max() < 0.5:
            raise InputError("The obstacles leave the fluid no room: mark less, or make the tile larger.")
        parted = solid.deflect(self.start)
        gain = root_mean_square(solid.openness * self.start) / (root_mean_square(parted) + 1e-9)
        start = unit(parted + np.float32(0.02) * self.start)
        return replace(self, start=start, still=mask, obstacles=solid, gain=min(gain, _MOST_GAIN))

    def _with_speeds(self, speeds: Plane) -> "Motion":
        """A painted stream may begin and end anywhere, so it is slowed and not made to part."""
        grid = self.start.shape
        is_grey = _as_mask((speeds == 0).astype(np.float32), self.settings.shape)
        gain = resize_lanczos(speeds[None], grid)[0] * ~touched_nodes(is_grey, grid)
        if not gain.any():
            raise InputError("The flow map's motion is too narrow: paint it wider, or make the tile larger.")
        still = is_grey if self.still is None else is_grey | self.still
        return replace(self, still=still if still.any() else None, gain=gain * np.float32(self.gain))

    def currents(self, loop: bool, fade: float = 0) -> Iterator[Field]:
        """One for each frame, with a usual speed of 1."""
        settings, start = self.settings, self.start
        cell = math.sqrt(settings.width * settings.height / start.size)
        current = Current(
            start,
            Fluid(settings.viscosity * 2, walls=settings.boundary == "walls"),
            pace=settings.pace / cell,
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
        velocity = current * np.float32(settings.pace) + drift
        parted = self.obstacles.deflect(velocity) if self.obstacles else velocity
        return parted * np.asarray(self.gain, np.float32)

    def velocities(self, loop: bool, fade: float = 0) -> Iterator[Field]:
        return map(self.velocity, self.currents(loop, fade))


def plain_flow(settings: FlowSettings, inputs: FlowInputs, exemplar: Exemplar | None = None) -> Flow:
    """For a fluid that carries no grain. Its natural flow runs to the right."""
    if is_steered(settings, inputs) and (exemplar or settings.geometry != "exemplar"):
        return flow_for(exemplar, settings, inputs)
    return VectorFlow.along(np.ones((2, 2), np.complex64))
