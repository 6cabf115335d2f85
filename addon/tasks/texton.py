"""A texton, for the Noise Node."""

from dataclasses import dataclass, fields
from pathlib import Path

from ...core.jobs.texton import run_learning
from ...core.monitor import Monitor
from ...core.settings.spot import LearningSettings
from ..files.picture import Storage
from ..files.product import Product
from ..files.texton import StoredTexton, write_texton
from .request import Request
from .settings import UseSettings
from .task import EXEMPLAR, Result, Task


@dataclass(frozen=True)
class _Settings(UseSettings, LearningSettings):
    """The job's settings, and what its node does in a material."""


def _run(request: Request[_Settings], folder: Path, monitor: Monitor) -> list[Product]:
    image = request.image("exemplar")
    if isinstance(image, StoredTexton):
        return [write_texton(image.decoded(), folder)]
    texton = run_learning(image.decoded(), request.settings, monitor)
    texton.info.update({part.name: getattr(image, part.name) for part in fields(Storage)})
    return [write_texton(texton, folder)]


TEXTON = Task(
    "texton",
    "Noise Node",
    "Learn a tiny texton from the photo; on a material it becomes a node that never repeats",
    _Settings,
    (EXEMPLAR,),
    _run,
    Result.TEXTON,
)
