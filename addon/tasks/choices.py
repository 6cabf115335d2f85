"""Sheets of small results to pick settings from."""

from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from ...core.inputs.flows import is_steered
from ...core.inputs.maps import Texture, color_of
from ...core.jobs.mix import run_mix
from ...core.jobs.synthesize import run_synthesis
from ...core.methods.mixes import MixSettings
from ...core.methods.texture_inputs import TextureInputs
from ...core.methods.textures import METHODS, SynthesisSettings
from ...core.monitor import Monitor
from ...core.settings.flow import PhotoFlowSettings
from ..files.encoding import Encoding
from ..files.product import Product
from .flows import GUIDE, StrokeSettings, flow_inputs
from .mix import EXEMPLARS
from .request import Request
from .settings import FileSettings
from .task import EXEMPLAR, Result, Task

CELL = 256
_SEEDS, _STEPS = 3, 5


@dataclass(frozen=True)
class _VariationSettings(FileSettings, StrokeSettings, PhotoFlowSettings):
    """All that the methods share."""


@dataclass(frozen=True)
class _MixStripSettings(FileSettings, MixSettings):
    """The job's settings, and those about its files."""


def _sheet(
    cells: list[Texture], choices: list[dict[str, Any]], columns: int, depth: str, folder: Path
) -> Product:
    """Each choice has a label, and the settings that it stands for."""
    images = list(map(color_of, cells))
    sheet = np.vstack(
        [np.hstack(images[start : start + columns]) for start in range(0, len(images), columns)]
    )
    return replace(Encoding.plain(depth).write(sheet, folder, "texture"), choices=choices)


def _variations(request: Request[_VariationSettings], folder: Path, monitor: Monitor) -> list[Product]:
    photo = request.photo_or_texton()
    inputs = TextureInputs(**vars(flow_inputs(request)))
    shared = replace(SynthesisSettings.among(vars(request.settings)), width=CELL, height=CELL)
    methods = [method for method in METHODS.values() if method.follows_flow or not is_steered(shared, inputs)]
    seeds = [(shared.seed + step) % 2**31 for step in range(_SEEDS)]
    cells, choices = [], []
    for method, seed in product(methods, seeds):
        cells.append(
            run_synthesis(photo, None, inputs, replace(shared, method=method.name, seed=seed), Monitor())
        )
        choices.append({"label": method.short_label, "settings": {"method": method.name, "seed": seed}})
        monitor.progress(len(cells) / (len(methods) * _SEEDS))
    return [_sheet(cells, choices, _SEEDS, request.settings.depth, folder)]


def _weights(request: Request[_MixStripSettings], folder: Path, monitor: Monitor) -> list[Product]:
    photos = request.all_photos()
    settings = replace(request.settings, width=CELL, height=CELL, gradient="none")
    cells, choices = [], []
    for position in np.linspace(0.1, len(photos) - 1.1, _STEPS):
        weights = np.maximum(1 - np.abs(position - np.arange(len(photos))), 0).round(2).tolist()
        cells.append(run_mix(photos, weights, None, settings, Monitor()))
        label = ":".join(f"{10 * weight:.0f}" for weight in weights)
        choices.append({"label": label, "settings": {"weights": weights}})
        monitor.progress(len(cells) / _STEPS)
    return [_sheet(cells, choices, _STEPS, settings.depth, folder)]


VARIATIONS = Task(
    "variations",
    "Variations",
    "Show small results of each method and a few seeds, to pick from",
    _VariationSettings,
    (EXEMPLAR, GUIDE),
    _variations,
    Result.PREVIEW,
)
MIX_STRIP = Task(
    "mix_strip",
    "Weight Previews",
    "Show small mixes across the weights, to pick from",
    _MixStripSettings,
    (EXEMPLARS,),
    _weights,
    Result.PREVIEW,
)
