"""A fluid animation by grouplets."""

import math
from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from ..arrays import Array, Field
from ..flow.currents import Current, FlowHolder
from ..flow.fluid import Fluid
from ..inputs.exemplar import Exemplar
from ..inputs.maps import Texture
from ..models.grouplet.animation import FluidTexture, Moment
from ..monitor import Monitor
from ..settings.animation import AnimationSettings
from ..transforms.resizing import resize_linear
from .grouplet import grouplet_model

OnVelocity: TypeAlias = Callable[[Array], object] | None


def _moments(settings: AnimationSettings, start: Array, heading: complex) -> Iterator[Moment]:
    cell = math.sqrt(settings.width * settings.height / start.size)
    current = Current(
        start,
        Fluid(settings.viscosity * 2, walls=settings.boundary == "walls"),
        pace=settings.speed / cell,
        swirl=settings.swirl,
        swirl_size=settings.swirl_size * math.sqrt(start.size),
        fade=settings.fade,
        seed=int(settings.rng("eddies").integers(2**31)),
    )
    holder = FlowHolder.of(start, settings.hold, heading)
    drift = np.complex64(settings.drift * np.exp(1j * settings.drift_angle))
    states = holder.along(current.velocities(settings.frames, settings.loop), settings.frames, settings.loop)
    return (Moment(flow, velocity * np.float32(settings.speed) + drift) for flow, velocity in states)


def fluid_frames(
    exemplar: Exemplar, start: Field, settings: AnimationSettings, on_velocity: OnVelocity, monitor: Monitor
) -> Iterator[Texture]:
    """`start` holds the first directions, on the fluid's grid."""
    exemplar.sketch(monitor)
    model, rng = grouplet_model(exemplar), settings.rng("texture")
    texture = FluidTexture(model, model.grids(settings.shape), settings.speed, 0.25 * settings.diffusion)
    moments = _moments(settings, start, model.heading)
    for planes, moment in texture.frames(
        moments, settings.frames, settings.loop, rng, exemplar.watched(monitor)
    ):
        if on_velocity:
            field = resize_linear(moment.velocity, settings.shape)
            on_velocity(np.dstack([field.real, field.imag]))
        yield exemplar.finish(planes)
