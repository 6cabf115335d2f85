"""A drawing of the flow."""

from dataclasses import dataclass, replace
from pathlib import Path

from ...core.jobs.streamlines import run_streamlines
from ...core.monitor import Monitor
from ...core.settings.flow import FROM_EXEMPLAR, PhotoFlowSettings
from ..files.encoding import Encoding
from ..files.product import Product
from .flows import GUIDE, StrokeSettings, flow_inputs
from .request import Request
from .settings import FileSettings
from .task import EXEMPLAR, Result, Task


@dataclass(frozen=True)
class _Settings(FileSettings, StrokeSettings, PhotoFlowSettings):
    """The job's settings, and those about its files."""


def _run(request: Request[_Settings], folder: Path, monitor: Monitor) -> list[Product]:
    photo = request.photo() if "exemplar" in request.inputs else None
    image = run_streamlines(photo, flow_inputs(request), request.settings, monitor)
    return [Encoding.plain(request.settings.depth).write(image, folder, "texture")]


STREAMLINES = Task(
    "streamlines",
    "Flow Preview",
    "Draw the flow that the grain will follow",
    _Settings,
    (replace(EXEMPLAR, when=("geometry", *FROM_EXEMPLAR)), GUIDE),
    _run,
    Result.PREVIEW,
)
