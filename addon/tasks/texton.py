"""A texton, as a file and as the image that a shader reads."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ... import core
from ...core.jobs.spot import LearningSettings
from ...core.monitor import Monitor
from ..files.staging import write_whole
from .base import EXEMPLAR, Request, Task
from .output import Encoding, Product, UseSettings
from .picture import NON_COLOR, TEXTON_ENDING


def stored_range(texton: core.Texton) -> float:
    """The kernel value that its image shows as white; mid-grey is 0."""
    return float(np.abs(texton.kernel).max()) + 1e-9


def write_texton(texton: core.Texton, folder: Path) -> Product:
    """The image has a row and a column of zeros, where the shader's cells can meet without a step."""
    write_whole(folder / f"texton{TEXTON_ENDING}", texton.to_json().encode())
    colors = texton.kernel[..., : 3 if len(texton.mean) > 2 else 1]
    image = 0.5 + np.pad(colors, ((0, 1), (1, 0), (0, 0))) / (2 * stored_range(texton))
    return replace(Encoding(16, NON_COLOR).write(image, folder, "texton"), role="texton")


def _run(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    source = request.pictures["exemplar"]
    texton = source.exemplar()
    if not source.texton:
        texton = core.learn_texton(
            texton, **request.pick(LearningSettings), progress=monitor.progress, note=monitor.note
        )
        texton.info.update(
            {name: getattr(source, name) for name in ("colorspace", "is_linear", "bits", "alpha_mode")}
        )
    return [write_texton(texton, folder)]


TEXTON = Task(
    "texton",
    "Noise Node",
    "Learn a tiny texton from the photo; on a material it becomes a node that never repeats",
    (LearningSettings, UseSettings),
    (EXEMPLAR,),
    _run,
    ending=TEXTON_ENDING,
)
