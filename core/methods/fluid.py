"""The methods for a fluid animation."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Field, Image, Planes
from ..flow.currents import FlowHolder
from ..flow.motion import churn
from ..inputs.currents import Motion, plain_flow
from ..inputs.exemplar import Exemplar
from ..inputs.flows import FlowInputs, flow_for
from ..inputs.maps import OTHER, Maps, Texture, color_of
from ..models.advection.frames import AdvectedTexture
from ..models.grouplet.animation import FluidTexture, Moment
from ..models.patch.cover import cover
from ..models.patch.placements.tile import Tile
from ..monitor import Monitor
from ..settings.animation import FluidSettings
from ..transforms.color import luminance
from ..transforms.resizing import resize_lanczos, resize_linear
from ..transforms.smoothing import broad_blur
from .auto import auto_for_fluid
from .grouplet import grouplet_model
from .method import Method, method_setting, table

OnVelocity: TypeAlias = Callable[[Array], object] | None
Frames: TypeAlias = Iterator[tuple[Planes, Field]]  # each with the velocity that leads to the next
MakeFluid: TypeAlias = Callable[[Exemplar, Motion, FluidSettings, Monitor], Frames]

FOAM = f"{OTHER}foam"
_FRAMES_PER_STILL = 8  # in time taken
_PREVIEW_SIDE = 192


def _still_of_pieces(exemplar: Exemplar, settings: FluidSettings, monitor: Monitor) -> Planes:
    return cover(exemplar.photo, Tile(settings.shape), settings.rng("texture"), monitor).planes


def _by_pieces(exemplar: Exemplar, motion: Motion, settings: FluidSettings, monitor: Monitor) -> Frames:
    work = settings.frames + _FRAMES_PER_STILL
    still = _still_of_pieces(exemplar, settings, monitor.part(0, _FRAMES_PER_STILL / work))
    channels = exemplar.stacking.split(np.arange(len(still))).get("normal")
    texture = AdvectedTexture(still, None if channels is None else slice(channels[0], channels[-1] + 1))
    velocities = map(motion.velocity, motion.currents(settings.loop, settings.fade))
    frames = texture.frames(velocities, settings.frames, settings.loop, settings.rng("keys"))
    for done, frame in enumerate(frames, 1):
        monitor.progress((_FRAMES_PER_STILL + done) / work)
        yield frame


def _by_grain(exemplar: Exemplar, motion: Motion, settings: FluidSettings, monitor: Monitor) -> Frames:
    model, count, loop = grouplet_model(exemplar), settings.frames, settings.loop
    texture = FluidTexture(model, model.grids(settings.shape), settings.speed, 0.25 * settings.diffusion)
    holder = FlowHolder.of(motion.start, settings.hold, model.heading)
    states = holder.along(motion.currents(loop, settings.fade), count, loop)
    moments = (Moment(flow, motion.velocity(current)) for flow, current in states)
    for planes, moment in texture.frames(moments, count, loop, settings.rng("texture"), monitor):
        yield planes, moment.velocity


FLUIDS: dict[str, Method[MakeFluid]] = table(
    Method(
        "patch",
        "Pieces (water, lava, clouds)",
        "The photo's own shapes travel, and are renewed (advected patches)",
        _by_pieces,
    ),
    Method(
        "grouplet", "Grain (marble, ink, hair)", "Strokes that turn with the fluid (grouplets)", _by_grain
    ),
)
_AUTO = "Measure the photo and choose a method for it"


@dataclass(frozen=True)
class AnimationSettings(FluidSettings):
    method: str = method_setting(FLUIDS, "What travels", _AUTO, "fluid_method")


@dataclass(frozen=True)
class Animation:
    exemplar: Exemplar
    motion: Motion
    settings: AnimationSettings  # which name a method

    @classmethod
    def of(
        cls,
        exemplar: Exemplar,
        inputs: FlowInputs,
        obstacles: ArrayLike | None,
        settings: AnimationSettings,
        monitor: Monitor,
    ) -> "Animation":
        if settings.method == "auto":
            name = auto_for_fluid(exemplar, settings, inputs).announced(FLUIDS, monitor)
            settings = replace(settings, method=name)
        if settings.method == "patch":
            flow = plain_flow(settings, inputs, exemplar)
        else:
            exemplar = exemplar.patched(monitor).turnable
            flow = flow_for(exemplar, settings, inputs)
        return cls(exemplar, Motion.of(flow, obstacles, settings), settings)

    def _foam(self, texture: Texture, velocity: Field) -> Image:
        """It gathers on the bright shapes first, and so travels with them."""
        settings, grey = self.settings, luminance(color_of(texture).transpose(2, 0, 1))
        amount = churn(velocity, settings.speed + settings.drift, settings.shape)
        amount = resize_linear(amount, settings.shape)
        detail = grey - broad_blur(grey, 12)
        detail = np.tanh(detail / (detail.std() + np.float32(1e-6)))
        return np.clip(amount * (1.1 + detail) - 0.12, 0, 1)[..., None]

    def frames(self, on_velocity: OnVelocity, monitor: Monitor) -> Iterator[Texture]:
        exemplar, settings, mask = self.exemplar, self.settings, self.motion.mask
        exemplar.sketch(monitor)
        hidden, make = None, FLUIDS[settings.method].make
        for planes, velocity in make(exemplar, self.motion, settings, exemplar.watched(monitor)):
            if mask is not None:  # what lies in an obstacle is not renewed either
                hidden = planes[:, mask] if hidden is None else hidden
                planes[:, mask] = hidden
            if on_velocity:
                field = resize_linear(velocity, settings.shape)
                on_velocity(np.dstack([field.real, field.imag]))
            texture = exemplar.finish(planes)
            if settings.foam:
                texture = texture if isinstance(texture, Maps) else Maps(color=texture)
                texture[FOAM] = self._foam(texture, velocity)
            yield texture

    def preview(self, monitor: Monitor) -> Iterator[Image]:
        """The same motion, on a small copy of one still. Obstacles are dark."""
        exemplar, settings, motion = self.exemplar, self.settings, self.motion
        if settings.method == "patch":
            still = _still_of_pieces(exemplar, settings, monitor.part(0, 0.5))
        else:
            still, _ = next(_by_grain(exemplar, motion, replace(settings, frames=1), monitor.part(0, 0.5)))
        zoom = min(1, _PREVIEW_SIDE / max(settings.shape))
        shape = tuple(max(1, round(zoom * side)) for side in settings.shape)
        mask = np.zeros(shape, bool) if motion.mask is None else motion.mask
        shade = 1 - 0.75 * resize_lanczos(mask[None].astype(np.float32), shape)[0, ..., None]
        texture = AdvectedTexture(resize_lanczos(still, shape, (True, True)), None)
        currents = motion.currents(settings.loop, settings.fade)
        velocities = (motion.velocity(one) * np.float32(zoom) for one in currents)
        frames = texture.frames(velocities, settings.frames, settings.loop, settings.rng("keys"))
        for done, (planes, _) in enumerate(frames, 1):
            monitor.progress(0.5 + 0.5 * done / settings.frames)
            yield exemplar.main.as_image(planes[: len(exemplar.main.planes)]) * shade
