"""A texton, for the Noise Node."""

from dataclasses import dataclass, fields, replace
from functools import partial
from pathlib import Path

from ...core.inputs.maps import color_of, holds_color
from ...core.jobs.synthesize import synthesize
from ...core.jobs.texton import run_learning, run_set_learning
from ...core.models.spot.texton import Texton
from ...core.monitor import Monitor
from ...core.settings.spot import LearningSettings
from ...core.transforms.thumbnail import thumbnail
from ..files.encoding import Encoding
from ..files.picture import NON_COLOR, Storage
from ..files.product import Product
from ..files.texton import SAMPLE, TEXELS_PER_UNIT, StoredTexton, write_texton
from .request import Request
from .settings import SetSettings, UseSettings
from .task import EXEMPLAR, NAMED_MAPS, Result, Task


@dataclass(frozen=True)
class _Settings(UseSettings, SetSettings, LearningSettings):
    """The job's settings, and what its node does in a material."""


def _textons(request: Request[_Settings], monitor: Monitor) -> dict[str, Texton]:
    """By role, the photo's own first."""
    image, settings = request.image("exemplar"), request.settings
    if isinstance(image, StoredTexton):
        return {"color": image.decoded()}
    if settings.use_as != "color":
        textons = {"color": run_learning(image.decoded(), settings, monitor)}
    else:
        textons = run_set_learning(request.photo(), settings, monitor)
    for role, texton in textons.items():
        if role == "color":
            texton.info.update({part.name: getattr(image, part.name) for part in fields(Storage)})
        elif not holds_color(role):
            texton.info.update(colorspace=NON_COLOR, is_normal=role == "normal")
    return textons


def _run(request: Request[_Settings], folder: Path, monitor: Monitor) -> list[Product]:
    """Someone who watches also gets a sample of the noise, since a texton looks nothing like it."""
    textons = _textons(request, monitor.part(0, 0.8))
    products = [write_texton(texton, folder, role) for role, texton in textons.items()]
    texton = next(iter(textons.values()))
    if monitor.on_preview:
        sample = color_of(synthesize(texton, TEXELS_PER_UNIT))
        monitor.preview(partial(thumbnail, sample))
        products.append(replace(Encoding.plain("8").write(sample, folder, SAMPLE), role=SAMPLE))
    return products


TEXTON = Task(
    "texton",
    "Noise Node",
    "Turn a photo of sand, plaster or the like into a shader node that never repeats",
    _Settings,
    (EXEMPLAR, *NAMED_MAPS),
    _run,
    Result.TEXTON,
    icon="NODE_TEXTURE",
    name_ending="texton",
)
