"""The photo as the other jobs learn it."""

from dataclasses import dataclass
from pathlib import Path

from ...core.inputs.maps import Texture, color_of
from ...core.jobs.prepare import run_preparation
from ...core.monitor import Monitor
from ...core.settings.photo import PhotoSettings
from ...core.transforms.resizing import resize_lanczos
from ..files.product import Product
from .request import Request
from .settings import FileSettings, KeptPhotoSettings
from .task import EXEMPLAR, IGNORE, NAMED_MAPS, Result, Task
from .writer import Writer

_PREVIEW_SIDE = 1024


@dataclass(frozen=True)
class _Settings(FileSettings, KeptPhotoSettings, PhotoSettings):
    """The job's settings, and those about its files."""


@dataclass(frozen=True)
class _PreviewSettings(FileSettings, PhotoSettings):
    """A preview shows only the colour."""


def _prepared(request: Request[PhotoSettings], monitor: Monitor) -> Texture:
    return run_preparation(
        request.photo(), request.mask("ignore"), None, request.settings, monitor.part(0, 0.9)
    )


def _run(request: Request[_Settings], folder: Path, monitor: Monitor) -> list[Product]:
    return Writer(request, monitor).still(_prepared(request, monitor), folder)


def _preview(request: Request[_PreviewSettings], folder: Path, monitor: Monitor) -> list[Product]:
    planes = color_of(_prepared(request, monitor)).transpose(2, 0, 1)
    zoom = min(1, _PREVIEW_SIDE / max(planes.shape[1:]))
    small = resize_lanczos(planes, tuple(max(1, round(side * zoom)) for side in planes.shape[1:]))
    return [Writer(request).encoding("color").write(small.transpose(1, 2, 0), folder, "texture")]


PREPARE = Task(
    "prepare",
    "Corrected Photo",
    "Show the photo as it is learned: cropped, evenly lit, and without glare or foreign objects",
    _Settings,
    (EXEMPLAR, IGNORE, *NAMED_MAPS),
    _run,
    icon="IMAGE_DATA",
    result_tiles=False,
)
PHOTO_PREVIEW = Task(
    "photo_preview",
    "Photo Preview",
    "Have a look at the photo as it will be learned",
    _PreviewSettings,
    (EXEMPLAR, IGNORE),
    _preview,
    Result.PREVIEW,
    result_tiles=False,
)
