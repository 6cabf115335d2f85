"""A few results to pick from. Each is made at full size and then shrunk, so it is what Generate will make."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...core.arrays import Image
from ...core.inputs.exemplar import Exemplar
from ...core.inputs.maps import color_of
from ...core.jobs.mix import run_mix
from ...core.jobs.synthesize import exemplar_for, sample_texture
from ...core.methods.auto import auto_for_texture, second_choice
from ...core.methods.texture_inputs import TextureInputs
from ...core.methods.textures import METHODS
from ...core.monitor import Monitor
from ...core.transforms.thumbnail import thumbnail
from ..files.encoding import Encoding
from ..files.product import Product
from .mix import MIX, MixFileSettings
from .request import Request
from .synthesize import SYNTHESIZE, TextureSettings, texture_inputs
from .task import Result
from .writer import Writer

COLUMNS, _COUNT = 2, 4
_SMALL_PIECES = 0.4


def _sheet(cells: list[Image], choices: list[dict[str, Any]], depth: str, folder: Path) -> Product:
    """Each choice has a label, and all the settings that make it."""
    rows = [np.hstack(cells[start : start + COLUMNS]) for start in range(0, len(cells), COLUMNS)]
    return replace(Encoding.plain(depth).write(np.vstack(rows), folder, "texture"), choices=choices)


def _alternative(
    exemplar: Exemplar, settings: TextureSettings, inputs: TextureInputs
) -> tuple[str, TextureSettings]:
    """A label, and settings that also suit the photo. They may be the same."""
    is_auto = settings.method == "auto"
    if is_auto and (second := second_choice(exemplar, settings, inputs)):
        return METHODS[second].short_label, replace(settings, method=second)
    method = auto_for_texture(exemplar, settings, inputs).name if is_auto else settings.method
    is_free = not exemplar.pattern and inputs.layout is None
    if method == "patch" and is_free and settings.patch_size > _SMALL_PIECES:
        return "Smaller Pieces", replace(settings, method="patch", patch_size=_SMALL_PIECES)
    return "", settings


def _variations(request: Request[TextureSettings], folder: Path, monitor: Monitor) -> list[Product]:
    own, inputs, writer = replace(request.settings, upscale=1), texture_inputs(request), Writer(request)
    preparing = replace(monitor.part(0, 0.1), on_note=None)
    exemplar = exemplar_for(request.photo_or_texton(), request.mask("ignore"), inputs, own, preparing)
    kinds = [("", own), _alternative(exemplar, own, inputs)]
    cells, choices = [], []
    for number, part in enumerate(monitor.part(0.1, 1).parts(_COUNT)):
        label, settings = kinds[number // COLUMNS]
        settings = replace(settings, seed=(own.seed + number) % 2**31)
        texture = sample_texture(exemplar, inputs, settings, replace(part, on_note=None, on_preview=None))
        cells.append(thumbnail(writer.main_map(texture)))
        choices.append({"label": label or f"Seed {settings.seed}", "settings": asdict(settings)})
        monitor.preview(cells[-1].view)
    return [_sheet(cells, choices, own.depth, folder)]


def _weights(request: Request[MixFileSettings], folder: Path, monitor: Monitor) -> list[Product]:
    photos, settings = request.all_photos(), replace(request.settings, upscale=1)
    positions = np.linspace(0.2, len(photos) - 1.2, _COUNT)
    cells, choices = [], []
    for position, part in zip(positions, monitor.parts(_COUNT), strict=True):
        weights = np.maximum(1 - np.abs(position - np.arange(len(photos))), 0).round(2).tolist()
        texture = run_mix(
            photos, weights, request.mask("mask"), settings, replace(part, on_note=None, on_preview=None)
        )
        cells.append(thumbnail(color_of(texture)))
        label = " : ".join(f"{10 * weight:.0f}" for weight in weights)
        choices.append({"label": label, "settings": {"weights": weights}})
        monitor.preview(cells[-1].view)
    return [_sheet(cells, choices, settings.depth, folder)]


VARIATIONS = replace(
    SYNTHESIZE,
    name="variations",
    label="Variations",
    help="Show four results that suit the photo, to pick from",
    run=_variations,
    result=Result.PREVIEW,
    varies=("seed", "method", "patch_size"),
)
MIX_STRIP = replace(
    MIX,
    name="mix_strip",
    label="Variations",
    help="Show four mixes of different weights, to pick from",
    run=_weights,
    result=Result.PREVIEW,
    varies=("weights",),
)
