"""A mix of several photos."""

from dataclasses import dataclass
from pathlib import Path

from ...core.jobs.mix import run_mix
from ...core.methods.mixes import MixSettings
from ...core.monitor import Monitor
from ..files.product import Product
from .request import Request
from .settings import FileSettings, MapSettings
from .task import Input, Task
from .writer import Writer

EXEMPLARS = Input("exemplars", "Photos", "The pictures to mix", is_photo=True, many=True)
_MASK = Input(
    "mask", "Mask", "From black to white, runs through the photos in order", "Extras", optional=True
)


@dataclass(frozen=True)
class MixFileSettings(FileSettings, MapSettings, MixSettings):
    """The job's settings, and those about its files."""


def _run(request: Request[MixFileSettings], folder: Path, monitor: Monitor) -> list[Product]:
    photos, mask = request.all_photos(), request.mask("mask")
    texture = run_mix(photos, request.weights, mask, request.settings, monitor.part(0, 0.95))
    return Writer(request, monitor).still(texture, folder)


MIX = Task(
    "mix",
    "Mix",
    "Make one texture with features of several photos",
    MixFileSettings,
    (EXEMPLARS, _MASK),
    _run,
    icon="OVERLAY",
)
