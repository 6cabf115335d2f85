"""A photo with its holes filled."""

from dataclasses import dataclass
from pathlib import Path

from ...core.arrays import Array, Plane
from ...core.errors import InputError
from ...core.inputs.maps import Maps, Texture, color_of
from ...core.jobs.derive import derived_as_asked
from ...core.jobs.inpaint import run_repair
from ...core.methods.repairs import RepairSettings
from ...core.monitor import Monitor
from ...core.transforms.resizing import resize_lanczos
from ..files.product import Product
from .request import Request
from .settings import FileSettings, KeptPhotoSettings
from .task import EXEMPLAR, NAMED_MAPS, Input, Task
from .writer import Writer

_HOLES = Input(
    "mask",
    "Mask",
    "White where the photo is to be filled; without it, erased (transparent) pixels are",
    "Extras",
    optional=True,
    lies_on_photo=True,
)
_SOURCE = Input(
    "source",
    "Fill From",
    "Another picture to take the pieces from; without it, they come from around the holes",
    "Extras",
    optional=True,
    is_photo=True,
)


@dataclass(frozen=True)
class _Settings(FileSettings, KeptPhotoSettings, RepairSettings):
    """The job's settings, and those about its files."""


def _with_holes(image: Texture, mask: Plane | None) -> tuple[Texture, Array]:
    """Without a mask, the alpha marks the holes and is no part of the picture."""
    color = color_of(image)
    if mask is not None:
        return image, resize_lanczos(mask[None], color.shape[:2])[0] > 0.5
    if color.shape[2] not in (2, 4):
        raise InputError("Nothing is marked for repair: paint or pick a mask, or erase the alpha.")
    opaque, holes = color[..., :-1], color[..., -1] < 0.98
    if not isinstance(image, Maps):
        return opaque, holes
    image.update({role: opaque for role, one in image.items() if one is color})
    return image, holes


def _run(request: Request[_Settings], folder: Path, monitor: Monitor) -> list[Product]:
    image, holes = _with_holes(request.photo(), request.mask("mask"))
    source = request.photo("source") if "source" in request.inputs else None
    texture = run_repair(image, holes, source, request.settings, monitor.part(0, 0.8))
    texture = derived_as_asked(texture, request.settings, monitor.part(0.8, 0.9))
    return Writer(request, monitor).still(texture, folder)


INPAINT = Task(
    "inpaint",
    "Repair",
    "Fill the photo's holes with what surrounds them",
    _Settings,
    (EXEMPLAR, _HOLES, _SOURCE, *NAMED_MAPS),
    _run,
    icon="BRUSH_DATA",
    result_tiles=False,
    repairs_photo=True,
)
