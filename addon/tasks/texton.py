"""A texton, for the Noise Node."""

from dataclasses import dataclass, fields, replace
from functools import partial
from pathlib import Path

from ...core.inputs.maps import color_of
from ...core.jobs.synthesize import synthesize
from ...core.jobs.texton import run_learning
from ...core.models.spot.texton import Texton
from ...core.monitor import Monitor
from ...core.settings.spot import LearningSettings
from ..files.encoding import Encoding
from ..files.picture import Storage
from ..files.product import Product
from ..files.texton import SAMPLE, TEXELS_PER_UNIT, StoredTexton, write_texton
from ..files.thumbnail import thumbnail
from .request import Request
from .settings import UseSettings
from .task import EXEMPLAR, Result, Task


@dataclass(frozen=True)
class _Settings(UseSettings, LearningSettings):
    """The job's settings, and what its node does in a material."""


def _texton(request: Request[_Settings], monitor: Monitor) -> Texton:
    image = request.image("exemplar")
    if isinstance(image, StoredTexton):
        return image.decoded()
    texton = run_learning(image.decoded(), request.settings, monitor.part(0, 0.8))
    texton.info.update({part.name: getattr(image, part.name) for part in fields(Storage)})
    return texton


def _run(request: Request[_Settings], folder: Path, monitor: Monitor) -> list[Product]:
    """Someone who watches also gets a sample of the noise, since a texton looks nothing like it."""
    texton = _texton(request, monitor)
    products = [write_texton(texton, folder)]
    if monitor.on_preview:
        sample = color_of(synthesize(texton, TEXELS_PER_UNIT))
        monitor.preview(partial(thumbnail, sample))
        products.append(replace(Encoding.plain("8").write(sample, folder, SAMPLE), role=SAMPLE))
    return products


TEXTON = Task(
    "texton",
    "Noise Node",
    "Turn a photo of fine grit into a shader node that never repeats",
    _Settings,
    (EXEMPLAR,),
    _run,
    Result.TEXTON,
)
