"""A drawing of the flow."""

from dataclasses import replace
from pathlib import Path

from ... import core
from ...core.jobs.steering import FROM_EXEMPLAR, PhotoFlowSettings
from ...core.monitor import Monitor
from ...core.settings import Settings
from .base import EXEMPLAR, Request, Task
from .output import Encoding, FileSettings, Product
from .steering import GUIDE, StrokeSettings, guides_of


def _run(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    exemplar = request.pictures["exemplar"].decoded() if "exemplar" in request.pictures else None
    image = core.streamlines(
        exemplar, **request.core_arguments(PhotoFlowSettings, monitor), **guides_of(request)
    )
    return [Encoding.plain(request.values["depth"]).write(image, folder, "texture")]


STREAMLINES = Task(
    "streamlines",
    "Flow Preview",
    "Draw the flow that the grain will follow",
    (PhotoFlowSettings, StrokeSettings, FileSettings),
    (replace(EXEMPLAR, when=("geometry", *FROM_EXEMPLAR)), GUIDE),
    _run,
    scene=Settings,
)
