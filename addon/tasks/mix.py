"""A mix of several photos, and a sequence from one to another."""

from dataclasses import replace
from pathlib import Path

from ... import core
from ...core.jobs.mix import MixSettings, MorphSettings
from ...core.monitor import Monitor
from .base import EXEMPLAR, Input, Request, Task
from .output import FileSettings, FolderSettings, MapSettings, Product
from .sequence import SequenceSettings, write_sequence
from .writer import Writer

EXEMPLARS = Input("exemplars", "Photos", "The pictures to mix", is_photo=True, many=True)
_MASK = Input(
    "mask", "Mask", "From black to white, runs through the photos in order", "Extras", optional=True
)


def _mix(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    mask = request.pictures["mask"].as_map() if "mask" in request.pictures else None
    arguments = request.core_arguments(MixSettings, monitor.part(0, 0.95))
    texture = core.mix(
        request.exemplars(),
        weights=request.values["weights"],
        mask=mask,
        preview=monitor.on_preview,
        **arguments,
    )
    return Writer(request).still(texture, folder)


def _morph(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    first, second = request.exemplars()
    frames = core.morph(first, second, **request.core_arguments(MorphSettings, monitor.part(0, 0.97)))
    return write_sequence(frames, request, folder, monitor)


MIX = Task(
    "mix",
    "Mix",
    "Make one texture with features of several photos",
    (MixSettings, MapSettings, FileSettings),
    (EXEMPLARS, _MASK),
    _mix,
)
MORPH = Task(
    "morph",
    "Morph",
    "Make an image sequence in which one texture grows into another",
    (MorphSettings, MapSettings, SequenceSettings),
    (EXEMPLAR, replace(EXEMPLAR, name="second", label="Second Photo", help="The picture to end on")),
    _morph,
    scene=FolderSettings,
)
