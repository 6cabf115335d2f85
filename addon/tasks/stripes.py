"""Stripes without a photo."""

from pathlib import Path

import numpy as np

from ... import core
from ...core.jobs.stripes import SPACING_LIMITS, StripeSettings
from ...core.monitor import Monitor
from .base import Input, Request, Task
from .output import FileSettings, Product, UseSettings
from .steering import GUIDE, StrokeSettings, guides_of
from .writer import Writer

_SPACING_MAP = Input(
    "spacing_map", "Spacing Map", "Black halves the spacing and white doubles it", "Extras", optional=True
)


def _run(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    arguments = request.core_arguments(StripeSettings, monitor.part(0, 0.9)) | guides_of(request)
    if painted := request.pictures.get("spacing_map"):
        arguments["spacing"] = np.clip(arguments["spacing"] * 4 ** (painted.as_map() - 0.5), *SPACING_LIMITS)
    return Writer(request).still(core.stripes(**arguments), folder)


STRIPES = Task(
    "stripes",
    "Stripes",
    "Make evenly spaced stripes, with no photo",
    (StripeSettings, StrokeSettings, FileSettings, UseSettings),
    (GUIDE, _SPACING_MAP),
    _run,
)
