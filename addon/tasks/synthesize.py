"""A still texture, or a set of UDIM tiles."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...core.jobs.synthesize import run_synthesis
from ...core.methods.texture_inputs import TextureInputs
from ...core.methods.textures import METHODS, SynthesisSettings
from ...core.monitor import Monitor
from ...core.settings.spec import Settings, setting
from ..files.product import Product, as_udim_set
from .flows import GUIDE, StrokeSettings, flow_inputs
from .request import Request
from .settings import FileSettings, MapSettings, UseSettings
from .task import EXEMPLAR, IGNORE, NAMED_MAPS, Input, Task
from .writer import Writer

_SPOT: dict[str, Any] = {"section": "Spots", "when": ("method", "spot"), "optional": True}
_SPOT_INPUTS = (
    Input("scale_map", "Size Map", "Sizes the spots: black halves them, white doubles them", **_SPOT),
    Input("second", "Second Photo", "The photo or texton that shows where the mask is white", **_SPOT),
    Input("mask", "Mask", "Chooses between the two photos", **_SPOT),
)
_LAYOUT: dict[str, Any] = {"section": "Layout", "when": ("method", "auto", "patch"), "optional": True}
_LAYOUT_INPUTS = (
    Input("layout", "Layout", "Where each kind of surface goes, or any picture to redraw", **_LAYOUT),
    Input(
        "photo_layout",
        "Photo Layout",
        "The photo's kinds of surface, painted in the layout's colours",
        **_LAYOUT,
    ),
)


@dataclass(frozen=True)
class _UdimSettings(Settings):
    udim_columns: int = setting(
        1,
        "UDIM Columns",
        "Tiles side by side, cut from the endless plane",
        limits=(1, 10),
        section="Spots",
        when=("endless", "true"),
    )
    udim_rows: int = setting(
        1,
        "UDIM Rows",
        "Tiles above each other, cut from the endless plane",
        limits=(1, 100),
        section="Spots",
        when=("endless", "true"),
    )


@dataclass(frozen=True)
class TextureSettings(
    UseSettings, FileSettings, MapSettings, _UdimSettings, StrokeSettings, SynthesisSettings
):
    """The job's settings, and those about its files."""


def texture_inputs(request: Request[TextureSettings]) -> TextureInputs:
    flow, scales = flow_inputs(request), request.mask("scale_map")
    return TextureInputs(
        guide=flow.guide,
        strokes=flow.strokes,
        scale_map=None if scales is None else 4 ** (scales - 0.5),
        second=request.image("second").decoded() if "second" in request.inputs else None,
        mask=request.mask("mask"),
        layout=request.picture("layout").decoded() if "layout" in request.inputs else None,
        photo_layout=request.picture("photo_layout").decoded() if "photo_layout" in request.inputs else None,
    )


def _udim_tiles(settings: TextureSettings) -> dict[int, TextureSettings]:
    """By their numbers: the settings that cut each from the endless plane."""
    if settings.method not in ("auto", "spot"):
        raise InputError("Only Spots makes UDIM tiles that continue each other: choose that method.")
    tiles = {}
    for row, column in product(range(settings.udim_rows), range(settings.udim_columns)):
        left, top = settings.left + column * settings.width, settings.top - row * settings.height
        tiles[1001 + 10 * row + column] = replace(settings, endless=True, left=left, top=top)
    return tiles


def _run(request: Request[TextureSettings], folder: Path, monitor: Monitor) -> list[Product]:
    make = partial(run_synthesis, request.photo_or_texton(), request.mask("ignore"), texture_inputs(request))
    writer = Writer(request, monitor)
    if request.settings.udim_rows == request.settings.udim_columns == 1:
        return writer.still(make(request.settings, monitor.part(0, 0.95)), folder)
    tiles = _udim_tiles(request.settings)
    written: list[list[Product]] = []
    for (number, settings), part in zip(tiles.items(), monitor.parts(len(tiles)), strict=True):
        if written:  # every tile has the same notes
            part = replace(part, on_note=None)
        written.append(writer.still(make(settings, part.part(0, 0.95)), folder, f".{number}"))
    return as_udim_set(written)


SYNTHESIZE = Task(
    "synthesize",
    "New Texture",
    "Make a new texture that tiles and looks like the photo",
    TextureSettings,
    (EXEMPLAR, GUIDE, IGNORE, *_LAYOUT_INPUTS, *_SPOT_INPUTS, *NAMED_MAPS),
    _run,
    icon="TEXTURE",
    methods=METHODS,
)
