"""One exemplar to a fluid animation."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Angles, Array, Image, Size
from ..errors import InputError
from ..flow.currents import Current, FlowHolder, fluid_grid
from ..flow.fluid import Fluid
from ..inputs.exemplar import Exemplar
from ..inputs.maps import Texture
from ..inputs.preparation import Target
from ..models.grouplet.animation import FluidTexture, Moment
from ..monitor import Monitor, OnNote, OnPreview, OnProgress
from ..settings import Choice, setting
from ..transforms.resizing import resize_linear
from .canvas import size_keywords
from .methods import grouplet_model
from .steering import Guides, PhotoFlowSettings, flow_for
from .timeline import LoopingTimeline

BOUNDARIES = (
    Choice("periodic", "Wrap Around", "What leaves one edge enters at the opposite one"),
    Choice("walls", "Walls", "The fluid turns at the edges, as in a tray"),
)


@dataclass(frozen=True)
class AnimationSettings(LoopingTimeline, PhotoFlowSettings):
    speed: float = setting(2.0, "Speed", "How fast the fluid runs, in pixels per frame", limits=(0, 32))
    swirl: float = setting(
        0.5, "Swirl", "Strength of the eddies beside the steered flow", limits=(0, 10), section="Motion"
    )
    swirl_size: float = setting(
        0.25,
        "Swirl Size",
        "Width of an eddy as a share of the tile",
        limits=(0.02, 1),
        unit="factor",
        section="Motion",
    )
    hold: float = setting(
        1.0,
        "Hold Grain",
        "1 keeps the starting mix of directions; 0 lets the grain turn freely with the fluid",
        limits=(0, 1),
        unit="factor",
        section="Motion",
    )
    viscosity: float = setting(
        0.1,
        "Viscosity",
        "A thicker fluid has smoother, broader currents",
        limits=(0, 1),
        unit="factor",
        section="Motion",
    )
    diffusion: float = setting(
        0.0,
        "Diffusion",
        "How fast fine detail dissolves and forms anew (texture viscosity)",
        limits=(0, 1),
        unit="factor",
        section="Motion",
    )
    drift: float = setting(
        0.0, "Drift", "A constant slide, in pixels per frame", limits=(0, 32), section="Motion"
    )
    drift_angle: float = setting(
        0.0,
        "Drift Angle",
        "Direction of the drift, counter-clockwise from the right",
        limits=(-2 * math.pi, 2 * math.pi),
        unit="angle",
        section="Motion",
    )
    fade: float = setting(
        0.0,
        "Die Down",
        "Share of its speed that the fluid loses each frame; needs Loop off",
        limits=(0, 0.5),
        unit="factor",
        section="Motion",
    )
    boundary: str = setting(
        "periodic", "Edges", "What the fluid does at the tile's edges", choices=BOUNDARIES, section="Motion"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.loop and self.fade:
            raise InputError(
                "A motion that dies down cannot loop: turn loop off, or set fade (Die Down) to 0."
            )


def fastest_motion(settings: AnimationSettings) -> float:
    """A bound, in pixels per frame, that the velocity is very unlikely to pass."""
    return max(5 * settings.speed + settings.drift, 1.0)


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
    keeper = FlowHolder.of(start, settings.hold, heading)
    drift = np.complex64(settings.drift * np.exp(1j * settings.drift_angle))
    course = keeper.along(current.velocities(settings.frames, settings.loop), settings.frames, settings.loop)
    return (Moment(geometry, velocity * np.float32(settings.speed) + drift) for geometry, velocity in course)


def animate(
    exemplar: Texture,
    size: Size,
    frames: int = 48,
    loop: bool = True,
    flow: Angles | None = None,
    *,
    guide: Image | None = None,
    strokes: Any = None,
    ignore: Array | None = None,
    seed: int = 0,
    progress: OnProgress = None,
    preview: OnPreview = None,
    note: OnNote = None,
    velocity: Callable[[Array], object] | None = None,
    **options: Any,
) -> Iterator[Texture]:
    """Frames of the exemplar as a flowing fluid. Arguments are checked at once; frames are made on demand.

    Before each frame, `velocity` gets the (height, width, 2) motion toward the next, in pixels right and up.
    `options` are further fields of `AnimationSettings`.
    """
    settings = AnimationSettings.of(
        {**options, **size_keywords(size), "frames": frames, "loop": loop, "seed": seed}
    )
    monitor = Monitor(progress, preview, note)
    target = Target(settings.tile_to_fit(settings.shape))
    source = Exemplar.of(exemplar, monitor, settings, ignore=ignore, target=target).patched.turnable
    settings.require_memory(80 * max(3, len(source.planes)))
    start = flow_for(source, settings, Guides(flow, guide, strokes)).directions(fluid_grid(settings.shape))

    def made() -> Iterator[Texture]:
        source.sketch(monitor)
        model = grouplet_model(source)
        texture = FluidTexture(model, model.grids(settings.shape), settings.speed, 0.25 * settings.diffusion)
        moments = _moments(settings, start, model.heading)
        for planes, moment in texture.frames(
            moments, settings.frames, settings.loop, settings.rng("texture"), source.watched(monitor)
        ):
            if velocity:
                field = resize_linear(moment.velocity, settings.shape)
                velocity(np.dstack([field.real, field.imag]))
            yield source.finish(planes)

    return made()
