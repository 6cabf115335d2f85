"""The photo as the other jobs learn it."""

from pathlib import Path

from ... import core
from ...core.inputs.photo import PhotoSettings
from ...core.monitor import Monitor
from .base import EXEMPLAR, IGNORE, Request, Task
from .output import FileSettings, MapSettings, Product
from .writer import Writer


def _run(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    request.pictures["exemplar"].require_photo()
    ignore = request.pictures["ignore"].as_map() if "ignore" in request.pictures else None
    arguments = request.core_arguments(PhotoSettings, monitor.part(0, 0.9))
    return Writer(request).still(core.prepare(request.exemplar(), ignore=ignore, **arguments), folder)


PREPARE = Task(
    "prepare",
    "Prepared Photo",
    "Show the photo as it is learned: cropped, evenly lit, and without glare or foreign objects",
    (PhotoSettings, MapSettings, FileSettings),
    (EXEMPLAR, IGNORE),
    _run,
)
