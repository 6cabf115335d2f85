"""A photo with its holes filled."""

from pathlib import Path

import numpy as np

from ... import core
from ...core.errors import InputError
from ...core.jobs.inpaint import RepairSettings
from ...core.monitor import Monitor
from ...core.transforms.resizing import resize_mirrored
from .base import EXEMPLAR, Input, Request, Task
from .output import FileSettings, MapSettings, Product
from .writer import Writer

_HOLES = Input(
    "mask",
    "Mask",
    "White where the photo is to be filled; without it, erased (transparent) pixels are",
    optional=True,
)
_SOURCE = Input(
    "source",
    "Fill From",
    "Another picture to take the pieces from; without it, they come from around the holes",
    optional=True,
    is_photo=True,
)


def _run(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    request.pictures["exemplar"].require_photo()
    image = request.exemplar()
    color = image["color"] if isinstance(image, dict) else image
    if "mask" in request.pictures:
        holes = resize_mirrored(request.pictures["mask"].as_map(), color.shape[:2]) > 0.5
    elif np.shape(color)[-1:] in ((2,), (4,)):
        color, holes = color[..., :-1], color[..., -1] < 0.98
        image = image | {"color": color} if isinstance(image, dict) else color
    else:
        raise InputError("Nothing is marked for repair: erase the alpha in Texture Paint, or pick a mask.")
    arguments = request.core_arguments(RepairSettings, monitor.part(0, 0.9))
    if "source" in request.pictures:
        request.pictures["source"].require_photo()
        arguments["source"] = request.exemplar("source")
    return Writer(request).still(core.inpaint(image, holes, **arguments), folder)


INPAINT = Task(
    "inpaint",
    "Repair",
    "Fill the photo's holes with what surrounds them",
    (RepairSettings, MapSettings, FileSettings),
    (EXEMPLAR, _HOLES, _SOURCE),
    _run,
)
