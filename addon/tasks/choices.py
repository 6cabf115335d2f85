"""Sheets of small results to pick settings from."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ... import core
from ...core.arrays import Image
from ...core.jobs.methods import METHODS
from ...core.jobs.mix import MixSettings
from ...core.jobs.steering import PhotoFlowSettings
from ...core.monitor import Monitor
from ...core.settings import Settings
from .base import EXEMPLAR, Request, Task
from .mix import EXEMPLARS
from .output import Encoding, FileSettings, Product
from .steering import GUIDE, StrokeSettings, guides_of

CELL = 256
_SEEDS, _STEPS = 3, 5


def _sheet(
    choices: list[dict[str, Any]],
    columns: int,
    make: Callable[..., Image],
    request: Request,
    folder: Path,
    monitor: Monitor,
) -> list[Product]:
    """Each choice has a label, and the settings that it stands for."""
    cells = []
    for choice in choices:
        cells.append(make(size=CELL, progress=None, note=None, **choice["settings"]))
        monitor.progress(len(cells) / len(choices))
    sheet = np.vstack([np.hstack(cells[start : start + columns]) for start in range(0, len(cells), columns)])
    return [replace(Encoding.plain(request.values["depth"]).write(sheet, folder, "texture"), choices=choices)]


def _variations(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    exemplar, arguments = (
        request.exemplar(),
        request.core_arguments(PhotoFlowSettings, monitor) | guides_of(request),
    )
    steered = request.values["geometry"] != "synthesized"
    choices = [
        {
            "label": method.short_label,
            "settings": {"method": method.name, "seed": (request.values["seed"] + step) % 2**31},
        }
        for method in METHODS.values()
        if method.follows_flow or not steered
        for step in range(_SEEDS)
    ]
    return _sheet(
        choices,
        _SEEDS,
        lambda **changes: core.synthesize(exemplar, **arguments | changes),
        request,
        folder,
        monitor,
    )


def _weights(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    exemplars, arguments = request.exemplars(), request.core_arguments(MixSettings, monitor)
    arguments["gradient"] = "none"
    choices = []
    for position in np.linspace(0.1, len(exemplars) - 1.1, _STEPS):
        weights = np.maximum(1 - np.abs(position - np.arange(len(exemplars))), 0).round(2).tolist()
        choices.append(
            {"label": ":".join(f"{10 * weight:.0f}" for weight in weights), "settings": {"weights": weights}}
        )
    return _sheet(
        choices,
        _STEPS,
        lambda **changes: core.mix(exemplars, **arguments | changes),
        request,
        folder,
        monitor,
    )


VARIATIONS = Task(
    "variations",
    "Variations",
    "Show small results of each method and a few seeds, to pick from",
    (PhotoFlowSettings, StrokeSettings, FileSettings),
    (EXEMPLAR, GUIDE),
    _variations,
    scene=Settings,
)
MIX_STRIP = Task(
    "mix_strip",
    "Weight Previews",
    "Show small mixes across the weights, to pick from",
    (MixSettings, FileSettings),
    (EXEMPLARS,),
    _weights,
    scene=Settings,
)
