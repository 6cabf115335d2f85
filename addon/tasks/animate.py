"""A fluid animation."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import numpy as np

from ...core.arrays import Array
from ...core.jobs.animate import run_animation
from ...core.monitor import Monitor
from ...core.settings.animation import AnimationSettings
from ...core.settings.spec import setting
from ..files.encoding import Encoding
from ..files.picture import NON_COLOR
from ..files.product import Product
from .flows import GUIDE, StrokeSettings, flow_inputs
from .request import Request
from .sequence import SequenceSettings, write_sequence
from .settings import MapSettings
from .task import EXEMPLAR, IGNORE, NAMED_MAPS, Result, Task


@dataclass(frozen=True)
class _Settings(SequenceSettings, MapSettings, StrokeSettings, AnimationSettings):
    flow_map: bool = setting(
        False, "Flow Maps", "Also write each frame's velocity as a flow map", section="Output"
    )


def _flow_map_writer(reach: float, folder: Path, monitor: Monitor) -> Callable[[Array], object]:
    monitor.note(f"Flow maps span {reach:g} pixels per frame each way from mid-grey.")
    folder.mkdir()
    numbers = count(1)

    def write(velocity: Array) -> None:
        colors = np.pad(0.5 + velocity / (2 * reach), ((0, 0), (0, 0), (0, 1)))
        Encoding(16, NON_COLOR).write(colors, folder, f"flow_{next(numbers):04d}")

    return write


def _run(request: Request[_Settings], folder: Path, monitor: Monitor) -> list[Product]:
    settings, on_velocity = request.settings, None
    if settings.flow_map:
        on_velocity = _flow_map_writer(settings.fastest_motion, folder / "flow", monitor)
    photo, ignore = request.photo(), request.mask("ignore")
    frames = run_animation(photo, ignore, flow_inputs(request), settings, on_velocity, monitor.part(0, 0.97))
    return write_sequence(frames, settings.frames, request, folder, monitor)


ANIMATE = Task(
    "animate",
    "Fluid Animation",
    "Make the photo flow, as an image sequence that tiles and loops",
    _Settings,
    (EXEMPLAR, GUIDE, IGNORE, *NAMED_MAPS),
    _run,
    Result.SEQUENCE,
)
