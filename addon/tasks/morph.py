"""A sequence from one photo to another."""

from dataclasses import dataclass, replace
from pathlib import Path

from ...core.jobs.morph import run_morph
from ...core.methods.morphs import MorphSettings
from ...core.monitor import Monitor
from ..files.product import Product
from .request import Request
from .sequence import SequenceSettings, write_sequence
from .settings import MapSettings
from .task import EXEMPLAR, Result, Task

_SECOND = replace(EXEMPLAR, name="second", label="Second Photo", help="The picture to end on")


@dataclass(frozen=True)
class _Settings(SequenceSettings, MapSettings, MorphSettings):
    """The job's settings, and those about its files."""


def _run(request: Request[_Settings], folder: Path, monitor: Monitor) -> list[Product]:
    frames = run_morph(request.all_photos(), request.settings, monitor.part(0, 0.97))
    return write_sequence(frames, request.settings.frames, request, folder, monitor)


MORPH = Task(
    "morph",
    "Morph",
    "Make an image sequence in which one texture grows into another",
    _Settings,
    (EXEMPLAR, _SECOND),
    _run,
    Result.SEQUENCE,
    icon="ARROW_LEFTRIGHT",
)
