"""The photo as the other jobs learn it."""

from pathlib import Path

from ... import core
from ...core.inputs.maps import Texture
from ...core.inputs.photo import PhotoSettings
from ...core.monitor import Monitor
from ...core.settings import Settings
from ...core.transforms.resizing import resize_lanczos
from .base import EXEMPLAR, IGNORE, Request, Task
from .output import FileSettings, MapSettings, Product
from .writer import Writer

_PREVIEW_SIDE = 1024


def _prepared(request: Request, monitor: Monitor) -> Texture:
    request.pictures["exemplar"].require_photo()
    ignore = request.pictures["ignore"].as_map() if "ignore" in request.pictures else None
    arguments = request.core_arguments(PhotoSettings, monitor.part(0, 0.9))
    return core.prepare(request.exemplar(), ignore=ignore, **arguments)


def _run(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    return Writer(request).still(_prepared(request, monitor), folder)


def _preview(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    planes = _prepared(request, monitor).transpose(2, 0, 1)
    zoom = min(1, _PREVIEW_SIDE / max(planes.shape[1:]))
    small = resize_lanczos(planes, tuple(max(1, round(side * zoom)) for side in planes.shape[1:]))
    return [Writer(request).encoding("color").write(small.transpose(1, 2, 0), folder, "texture")]


PREPARE = Task(
    "prepare",
    "Prepared Photo",
    "Show the photo as it is learned: cropped, evenly lit, and without glare or foreign objects",
    (PhotoSettings, MapSettings, FileSettings),
    (EXEMPLAR, IGNORE),
    _run,
)
PHOTO_PREVIEW = Task(
    "photo_preview",
    "Photo Preview",
    "Have a look at the photo as it will be learned",
    (PhotoSettings, FileSettings),
    (EXEMPLAR, IGNORE),
    _preview,
    scene=Settings,
)
