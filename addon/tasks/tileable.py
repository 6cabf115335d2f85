"""The photo itself, made to tile."""

from pathlib import Path

from ... import core
from ...core.jobs.tileable import TileableSettings
from ...core.monitor import Monitor
from .base import EXEMPLAR, Request, Task
from .output import FileSettings, MapSettings, Product
from .writer import Writer


def _run(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    texture = core.make_tileable(
        request.exemplar(), **request.core_arguments(TileableSettings, monitor.part(0, 0.9))
    )
    return Writer(request).still(texture, folder)


TILEABLE = Task(
    "make_tileable",
    "Tileable Photo",
    "Keep the photo, and remake only a band along its edges",
    (TileableSettings, MapSettings, FileSettings),
    (EXEMPLAR,),
    _run,
)
