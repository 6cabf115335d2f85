"""A fluid animation."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import numpy as np

from ... import core
from ...core.arrays import Array
from ...core.jobs.animate import AnimationSettings, fastest_motion
from ...core.monitor import Monitor
from ...core.settings import Settings, setting
from .base import EXEMPLAR, IGNORE, Request, Task
from .output import Encoding, FolderSettings, MapSettings, Product
from .picture import NON_COLOR
from .sequence import SequenceSettings, write_sequence
from .steering import GUIDE, StrokeSettings, guides_of


@dataclass(frozen=True)
class FlowMapSettings(Settings):
    flow_map: bool = setting(
        False, "Flow Maps", "Also write each frame's velocity as a flow map", section="Output"
    )


def _flow_map_writer(request: Request, folder: Path, monitor: Monitor) -> Callable[[Array], object]:
    reach = fastest_motion(AnimationSettings(**request.pick(AnimationSettings)))
    monitor.note(f"Flow maps span {reach:g} pixels per frame each way from mid-grey.")
    folder.mkdir()
    numbers = count(1)

    def write(velocity: Array) -> None:
        colors = np.pad(0.5 + velocity / (2 * reach), ((0, 0), (0, 0), (0, 1)))
        Encoding(16, NON_COLOR).write(colors, folder, f"flow_{next(numbers):04d}")

    return write


def _run(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    frames = core.animate(
        request.exemplar(),
        ignore=request.pictures["ignore"].as_map() if "ignore" in request.pictures else None,
        preview=monitor.on_preview,
        velocity=_flow_map_writer(request, folder / "flow", monitor) if request.values["flow_map"] else None,
        **request.core_arguments(AnimationSettings, monitor.part(0, 0.97)),
        **guides_of(request),
    )
    return write_sequence(frames, request, folder, monitor)


ANIMATE = Task(
    "animate",
    "Fluid Animation",
    "Make the photo flow, as an image sequence that tiles and loops",
    (AnimationSettings, StrokeSettings, MapSettings, SequenceSettings, FlowMapSettings),
    (EXEMPLAR, GUIDE, IGNORE),
    _run,
    scene=FolderSettings,
)
