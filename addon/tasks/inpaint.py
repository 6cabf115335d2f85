"""A photo with its holes filled."""

from pathlib import Path

import numpy as np

from ... import core
from ...core.errors import InputError
from ...core.jobs.inpaint import RepairSettings
from ...core.monitor import Monitor
from ...core.transforms.fourier import resize
from .base import EXEMPLAR, Input, Request, Task
from .output import FileSettings, MapSettings, Product
from .writer import Writer

_HOLES = Input(
    "mask",
    "Mask",
    "White where the photo is to be filled; without it, erased (transparent) pixels are",
    optional=True,
)


def _run(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    request.pictures["exemplar"].require_photo()
    source = request.exemplar()
    color = source["color"] if isinstance(source, dict) else source
    if "mask" in request.pictures:
        holes = resize(request.pictures["mask"].as_map(), color.shape[:2]) > 0.5
    elif np.shape(color)[-1:] in ((2,), (4,)):
        color, holes = color[..., :-1], color[..., -1] < 0.98
        source = source | {"color": color} if isinstance(source, dict) else color
    else:
        raise InputError("Nothing is marked for repair: erase the alpha in Texture Paint, or pick a mask.")
    return Writer(request).still(
        core.inpaint(source, holes, **request.core_arguments(RepairSettings, monitor.part(0, 0.9))), folder
    )


INPAINT = Task(
    "inpaint",
    "Repair",
    "Fill the photo's holes with what surrounds them",
    (RepairSettings, MapSettings, FileSettings),
    (EXEMPLAR, _HOLES),
    _run,
)
