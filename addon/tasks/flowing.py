"""A flow map, along which nodes slide a material."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ...core.inputs.currents import Motion, plain_flow
from ...core.models.advection.flow_map import flow_map_of
from ...core.monitor import Monitor
from ...core.settings.animation import CurrentSettings
from ...core.transforms.thumbnail import thumbnail
from ..files.encoding import Encoding
from ..files.picture import NON_COLOR
from ..files.product import FLOW, Product
from .flows import GUIDE, OBSTACLES, StrokeSettings, flow_inputs
from .request import Request
from .settings import FileSettings
from .task import Task


@dataclass(frozen=True)
class FlowingSettings(FileSettings, StrokeSettings, CurrentSettings):
    """The job's settings, and those about its files."""


def _run(request: Request[FlowingSettings], folder: Path, monitor: Monitor) -> list[Product]:
    settings, inputs = request.settings, flow_inputs(request)
    square = settings.with_square_pixels()
    motion = Motion.of(plain_flow(square, inputs), request.mask(OBSTACLES.name), inputs, square)
    velocity = next(motion.velocities(loop=False))
    image = flow_map_of(
        velocity, motion.still, settings.fastest_motion, settings.shape, settings.rng("phase")
    )
    monitor.preview(partial(thumbnail, image))
    encoding = Encoding(16 if settings.depth == "auto" else int(settings.depth), NON_COLOR)
    return [replace(encoding.write(image, folder, "texture", request.brief_recipe), role=FLOW)]


FLOWING = Task(
    "flowing",
    "Flowing Material",
    "Make the active material flow in a loop, with nodes and one flow map instead of frames",
    FlowingSettings,
    (GUIDE, OBSTACLES),
    _run,
    icon="FORCE_WIND",
    changes_material=True,
)
