"""A fluid animation."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

import numpy as np

from ...core.arrays import Array
from ...core.jobs.animate import PLANNING_SHARE, plan_animation
from ...core.methods.fluid import Animation, AnimationSettings
from ...core.monitor import Monitor
from ...core.settings.spec import Choice, setting
from ..files.encoding import Encoding
from ..files.picture import NON_COLOR
from ..files.product import Product
from .flows import GUIDE, OBSTACLES, StrokeSettings, flow_inputs
from .request import Request
from .sequence import SequenceSettings, write_sequence
from .settings import MapSettings
from .task import EXEMPLAR, IGNORE, NAMED_MAPS, Result, Task

_PREVIEW_FRAMES = 80  # a longer loop is shortened


@dataclass(frozen=True)
class _Settings(SequenceSettings, MapSettings, StrokeSettings, AnimationSettings):
    flow_map: bool = setting(
        False, "Flow Maps", "Also write each frame's velocity as a flow map", section="Output"
    )
    flow_green: str = setting(
        "up",
        "Green Points",
        "The way in which a flow map's green moves the picture",
        choices=(Choice("up", "Up", "For Blender and Unity"), Choice("down", "Down", "For Unreal and Godot")),
        section="Output",
        when=("flow_map", "true"),
    )


def _flow_map_writer(reach: float, green: str, folder: Path, monitor: Monitor) -> Callable[[Array], object]:
    monitor.note(f"Flow maps span {reach:g} pixels per frame each way from mid-grey.")
    folder.mkdir()
    numbers = count(1)

    def write(velocity: Array) -> None:
        signed = velocity * np.array([1, 1 if green == "up" else -1], np.float32)
        colors = np.pad(0.5 + signed / (2 * reach), ((0, 0), (0, 0), (0, 1)))
        Encoding(16, NON_COLOR).write(colors, folder, f"flow_{next(numbers):04d}")

    return write


def _planned(request: Request[_Settings], monitor: Monitor) -> Animation:
    masks = request.mask("ignore"), request.mask(OBSTACLES.name)
    return plan_animation(
        request.photo(), *masks, flow_inputs(request), request.settings, monitor.part(0, PLANNING_SHARE)
    )


def _preview(request: Request[_Settings], folder: Path, monitor: Monitor) -> list[Product]:
    """The frames, in one column."""
    count = min(request.settings.frames, _PREVIEW_FRAMES)
    request = replace(request, settings=replace(request.settings, frames=count))
    sheet = np.concatenate(list(_planned(request, monitor).preview(monitor.part(PLANNING_SHARE, 1))))
    return [replace(Encoding.plain("8").write(sheet, folder, "texture"), choices=[{}] * count)]


def _run(request: Request[_Settings], folder: Path, monitor: Monitor) -> list[Product]:
    settings, on_velocity = request.settings, None
    if settings.flow_map:
        reach = settings.fastest_motion * max(settings.pixel_scales)
        on_velocity = _flow_map_writer(reach, settings.flow_green, folder / "flow", monitor)
    frames = _planned(request, monitor).frames(on_velocity, monitor.part(PLANNING_SHARE, 0.97))
    return write_sequence(frames, settings.frames, request, folder, monitor)


ANIMATE = Task(
    "animate",
    "Fluid Animation",
    "Make the photo flow, as an image sequence that tiles and loops",
    _Settings,
    (EXEMPLAR, GUIDE, IGNORE, OBSTACLES, *NAMED_MAPS),
    _run,
    Result.SEQUENCE,
    icon="MOD_FLUIDSIM",
)
MOTION_PREVIEW = replace(
    ANIMATE,
    name="motion_preview",
    label="Motion Preview",
    help="Play the motion small, before making its frames",
    run=_preview,
    result=Result.PREVIEW,
    plays=True,
)
