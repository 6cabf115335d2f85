"""The photo itself, made to tile."""

from dataclasses import dataclass
from pathlib import Path

from ...core.jobs.tileable import run_tileable
from ...core.monitor import Monitor
from ...core.settings.photo import TileableSettings
from ..files.product import Product
from .request import Request
from .settings import FileSettings, MapSettings
from .task import EXEMPLAR, NAMED_MAPS, Task
from .writer import Writer


@dataclass(frozen=True)
class _Settings(FileSettings, MapSettings, TileableSettings):
    """The job's settings, and those about its files."""


def _run(request: Request[_Settings], folder: Path, monitor: Monitor) -> list[Product]:
    texture = run_tileable(request.photo(), request.settings, monitor.part(0, 0.9))
    return Writer(request, monitor).still(texture, folder)


TILEABLE = Task(
    "make_tileable",
    "Tileable Photo",
    "Keep the photo, and remake only a band along its edges",
    _Settings,
    (EXEMPLAR, *NAMED_MAPS),
    _run,
    icon="MESH_GRID",
)
