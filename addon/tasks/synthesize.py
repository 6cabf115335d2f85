"""A still texture."""

from pathlib import Path

from ... import core
from ...core.jobs.synthesize import SynthesisSettings
from ...core.monitor import Monitor
from .base import EXEMPLAR, Request, Task
from .output import Encoding, FileSettings, Product
from .steering import GUIDE, StrokeSettings, guides_of


def _run(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    source = request.pictures["exemplar"]
    arguments = request.core_arguments(SynthesisSettings, monitor.part(0, 0.95))
    image = core.synthesize(source.decoded(), preview=monitor.on_preview, **arguments, **guides_of(request))
    return [Encoding.like(source, request.values["depth"]).write(image, folder, "texture", request.recipe)]


SYNTHESIZE = Task(
    "synthesize",
    "Texture",
    "Make a new texture that tiles and looks like the photo",
    (SynthesisSettings, StrokeSettings, FileSettings),
    (EXEMPLAR, GUIDE),
    _run,
)
