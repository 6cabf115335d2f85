"""The methods for a fluid animation."""

import math
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Field, Image, Planes
from ..flow.currents import FlowHolder
from ..inputs.currents import Motion, plain_flow
from ..inputs.exemplar import Exemplar
from ..inputs.flows import FlowInputs, flow_for
from ..inputs.maps import Maps, Texture
from ..models.advection.frames import AdvectedTexture
from ..models.grouplet.animation import FluidTexture, Moment
from ..models.liquids.foam import collars, foam_amounts, foam_of, lace
from ..models.liquids.plates import riding_plates
from ..models.patch.cover import cover
from ..models.patch.placements.tile import Tile
from ..monitor import Monitor
from ..settings.animation import FluidSettings
from ..transforms.edges import TILE
from ..transforms.fourier import blur
from ..transforms.resizing import resize_lanczos, resize_linear
from .auto import auto_for_fluid
from .grouplet import grouplet_model
from .liquids import FOAM, Liquid, as_maps
from .method import Method, method_setting, table

OnVelocity: TypeAlias = Callable[[Array], object] | None
Frames: TypeAlias = Iterator[tuple[Planes, Field]]  # each with the velocity that leads to the next
MakeFluid: TypeAlias = Callable[[Exemplar, Motion, FluidSettings, Monitor], Frames]

_FRAMES_PER_STILL = 8  # in time taken
_PREVIEW_SIDE = 192
_SHORE = 0.006  # of the tile, over which the moving picture gives way to what is still


def _still_of_pieces(exemplar: Exemplar, settings: FluidSettings, monitor: Monitor) -> Planes:
    return cover(exemplar.photo, Tile(settings.shape), settings.rng("texture"), monitor).planes


def _by_pieces(exemplar: Exemplar, motion: Motion, settings: FluidSettings, monitor: Monitor) -> Frames:
    work = settings.frames + _FRAMES_PER_STILL
    still = _still_of_pieces(exemplar, settings, monitor.part(0, _FRAMES_PER_STILL / work))
    channels = exemplar.stacking.split(np.arange(len(still))).get("normal")
    texture = AdvectedTexture(still, None if channels is None else slice(channels[0], channels[-1] + 1))
    velocities = motion.velocities(settings.loop, settings.fade)
    frames = texture.frames(velocities, settings.frames, settings.loop, settings.rng("keys"))
    for done, frame in enumerate(frames, 1):
        monitor.progress((_FRAMES_PER_STILL + done) / work)
        yield frame


def _by_grain(exemplar: Exemplar, motion: Motion, settings: FluidSettings, monitor: Monitor) -> Frames:
    model, count, loop = grouplet_model(exemplar), settings.frames, settings.loop
    texture = FluidTexture(model, model.grids(settings.shape), settings.pace, 0.25 * settings.diffusion)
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
    method: str = method_setting(FLUIDS, "What travels", _AUTO, "fluid_method", formerly="grouplet")


def _each_map(change: Callable[..., Image], texture: Texture, *others: Texture) -> Texture:
    if not isinstance(texture, Maps):
        return change(texture, *others)
    changed = copy(texture)
    changed.update({role: change(texture[role], *(as_maps(one)[role] for one in others)) for role in texture})
    return changed


def _held(textures: Iterator[Texture], still: Array) -> Iterator[Texture]:
    """Keep all maps of the first frame where nothing moves, or the picture would be renewed there."""
    moving = np.clip(1 - 2 * blur(still.astype(np.float32), _SHORE * math.sqrt(still.size)), 0, 1) * ~still
    share, first = (moving * moving)[..., None], next(textures)
    yield _each_map(np.copy, first)
    for texture in textures:
        yield _each_map(lambda new, old: old + (new - old) * share, texture, first)


@dataclass(frozen=True)
class Animation:
    exemplar: Exemplar
    motion: Motion
    settings: AnimationSettings  # which name a method, and have square pixels
    asked: AnimationSettings

    @classmethod
    def of(
        cls,
        exemplar: Exemplar,
        inputs: FlowInputs,
        obstacles: ArrayLike | None,
        asked: AnimationSettings,
        monitor: Monitor,
    ) -> "Animation":
        settings = asked.with_square_pixels()
        if settings.method == "auto":
            name = auto_for_fluid(exemplar, settings, inputs).announced(FLUIDS, monitor)
            settings = replace(settings, method=name)
        if settings.method == "patch":
            flow = plain_flow(settings, inputs, exemplar)
        else:
            exemplar = exemplar.patched(monitor).turnable
            flow = flow_for(exemplar, settings, inputs)
        return cls(exemplar, Motion.of(flow, obstacles, inputs, settings), settings, asked)

    def _velocities(self) -> Iterator[Field]:
        return self.motion.velocities(self.settings.loop, self.settings.fade)

    def _foams(self) -> Iterator[Image]:
        """The lace travels with the fluid, and shows where there is foam."""
        settings, obstacles, rng = self.settings, self.motion.obstacles, self.settings.rng("foam")
        raised = collars(obstacles.openness, self.motion.steered) if obstacles else 0.0
        moving = AdvectedTexture(lace(settings.shape, rng)[None], None)
        for planes, velocity in moving.frames(self._velocities(), settings.frames, settings.loop, rng):
            relative = velocity / np.float32(settings.pace + settings.drift + 1e-6)
            amounts = resize_linear(foam_amounts(relative, raised, settings.shape), settings.shape)
            yield foam_of(amounts, planes[0])[..., None]

    def _textures(self, on_velocity: OnVelocity, monitor: Monitor) -> Iterator[Texture]:
        exemplar, settings, foams = self.exemplar, self.settings, self._foams()
        loop, pace = settings.frames if settings.loop else 0, settings.pace + settings.drift
        plates = riding_plates(self._velocities, pace, loop, settings.shape, settings.rng("plates"))
        liquid, make = Liquid(settings, plates), FLUIDS[settings.method].make
        for planes, velocity in make(exemplar, self.motion, settings, exemplar.watched(monitor)):
            if on_velocity:
                field = resize_linear(velocity, self.asked.shape)
                on_velocity(
                    np.dstack([field.real, field.imag]) * np.array(self.asked.pixel_scales, np.float32)
                )
            texture = exemplar.finish(planes)
            if settings.foam:
                texture = as_maps(texture)
                texture[FOAM] = next(foams)
            yield texture if settings.liquid == "none" else liquid.finished(texture)

    def _stretched(self, image: Image) -> Image:
        return resize_lanczos(image.transpose(2, 0, 1), self.asked.shape, TILE).transpose(1, 2, 0)

    def frames(self, on_velocity: OnVelocity, monitor: Monitor) -> Iterator[Texture]:
        self.exemplar.sketch(self.settings.shape, monitor)
        textures = self._textures(on_velocity, monitor)
        for texture in textures if self.motion.still is None else _held(textures, self.motion.still):
            yield _each_map(self._stretched, texture)

    def preview(self, monitor: Monitor) -> Iterator[Image]:
        """The same motion, on a small copy of one still. What stands still is dark."""
        exemplar, settings, motion = self.exemplar, self.settings, self.motion
        if settings.method == "patch":
            still = _still_of_pieces(exemplar, settings, monitor.part(0, 0.5))
        else:
            still, _ = next(_by_grain(exemplar, motion, replace(settings, frames=1), monitor.part(0, 0.5)))
        zoom = min(1, _PREVIEW_SIDE / max(settings.shape))
        shape = tuple(max(1, round(zoom * side)) for side in settings.shape)
        mask = np.zeros(shape, bool) if motion.still is None else motion.still
        shade = 1 - 0.75 * resize_lanczos(mask[None].astype(np.float32), shape)[0, ..., None]
        texture = AdvectedTexture(resize_lanczos(still, shape, (True, True)), None)
        velocities = (velocity * np.float32(zoom) for velocity in self._velocities())
        frames = texture.frames(velocities, settings.frames, settings.loop, settings.rng("keys"))
        for done, (planes, _) in enumerate(frames, 1):
            monitor.progress(0.5 + 0.5 * done / settings.frames)
            yield exemplar.main.as_image(planes[: len(exemplar.main.planes)]) * shade
