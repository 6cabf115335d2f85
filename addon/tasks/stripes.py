"""Stripes without a photo."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...core.jobs.stripes import run_stripes
from ...core.monitor import Monitor
from ...core.settings.stripes import SPACING_LIMITS, StripeSettings
from ..files.product import Product
from .flows import GUIDE, StrokeSettings, flow_inputs
from .request import Request
from .settings import FileSettings, UseSettings
from .task import Input, Task
from .writer import Writer

_SPACING_MAP = Input(
    "spacing_map", "Spacing Map", "Black halves the spacing and white doubles it", "Extras", optional=True
)


@dataclass(frozen=True)
class _Settings(UseSettings, FileSettings, StrokeSettings, StripeSettings):
    """The job's settings, and those about its files."""


def _run(request: Request[_Settings], folder: Path, monitor: Monitor) -> list[Product]:
    spacings = request.mask("spacing_map")
    if spacings is not None:
        spacings = np.clip(request.settings.spacing * 4 ** (spacings - 0.5), *SPACING_LIMITS)
    image = run_stripes(spacings, flow_inputs(request), request.settings, monitor.part(0, 0.9))
    return Writer(request, monitor).still(image, folder)


STRIPES = Task(
    "stripes",
    "Stripes",
    "Make evenly spaced stripes, with no photo",
    _Settings,
    (GUIDE, _SPACING_MAP),
    _run,
    icon="MOD_WAVE",
)
