"""A still texture, or a set of UDIM tiles."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from ... import core
from ...core.arrays import Array, Image
from ...core.errors import InputError
from ...core.jobs.synthesize import SynthesisSettings
from ...core.monitor import Monitor
from ...core.settings import Settings, setting
from .base import EXEMPLAR, Input, Request, Task
from .output import Encoding, FileSettings, Product, UseSettings
from .picture import NON_COLOR
from .steering import GUIDE, StrokeSettings, guides_of

_SPOT: dict[str, Any] = {"section": "Noise", "when": ("method", "spot"), "optional": True}
_SPOT_INPUTS = (
    Input("scale_map", "Scale Map", "Sizes the spots: black halves them, white doubles them", **_SPOT),
    Input("second", "Second Photo", "The photo or texton that shows where the mask is white", **_SPOT),
    Input("mask", "Mask", "Chooses between the two photos", **_SPOT),
)


@dataclass(frozen=True)
class UdimSettings(Settings):
    udim_columns: int = setting(
        1,
        "UDIM Columns",
        "Tiles side by side, cut from the endless plane",
        limits=(1, 10),
        section="Noise",
        when=("endless", "true"),
    )
    udim_rows: int = setting(
        1,
        "UDIM Rows",
        "Tiles above each other, cut from the endless plane",
        limits=(1, 100),
        section="Noise",
        when=("endless", "true"),
    )


def _brightness(image: Array) -> Array:
    return image[..., : 3 if image.shape[-1] > 2 else 1].mean(-1, keepdims=True)


def _spot_maps(request: Request) -> dict[str, Any]:
    pictures, maps = request.pictures, {}
    if "second" in pictures:
        maps["second"] = pictures["second"].exemplar()
    if "mask" in pictures:
        maps["mask"] = pictures["mask"].as_map()
    if "scale_map" in pictures:
        maps["scale_map"] = 4 ** (pictures["scale_map"].as_map() - 0.5)
    return maps


def _writer(request: Request, exemplar: Any, folder: Path) -> Callable[[Image, str], Product]:
    use, depth = request.values["use_as"], request.values["depth"]
    encoding = Encoding.like(request.pictures["exemplar"], depth)
    if use == "color":
        return lambda image, stem: encoding.write(image, folder, stem, request.recipe)
    encoding = Encoding(max(16, encoding.bits) if depth == "auto" else encoding.bits, NON_COLOR)
    # Heights are spread around one half, by the photo's own figures so that all tiles agree.
    typical = _brightness(exemplar.colors if isinstance(exemplar, core.Texton) else exemplar)
    middle, spread = (
        (0.5, 1.0) if use == "roughness" else (np.nanmean(typical), 8 * np.nanstd(typical) + 1e-6)
    )
    return lambda image, stem: replace(
        encoding.write(0.5 + (_brightness(image) - middle) / spread, folder, stem, request.recipe), role=use
    )


def _run(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    exemplar, values = request.pictures["exemplar"].exemplar(), request.values
    maps, write = guides_of(request) | _spot_maps(request), _writer(request, exemplar, folder)

    def make(watcher: Monitor, **changes: Any) -> Image:
        arguments = request.core_arguments(SynthesisSettings, watcher.part(0, 0.95)) | changes
        return core.synthesize(exemplar, preview=watcher.on_preview, **arguments, **maps)

    places = list(product(range(values["udim_rows"]), range(values["udim_columns"])))
    if len(places) == 1:
        return [write(make(monitor), "texture")]
    if values["method"] not in ("auto", "spot"):
        raise InputError("Only the spot method makes UDIM tiles that continue each other: choose it.")
    tiles = []
    for done, (row, column) in enumerate(places):
        watcher = replace(monitor, on_note=None if done else monitor.on_note).part(
            done / len(places), (done + 1) / len(places)
        )
        image = make(
            watcher,
            endless=True,
            left=values["left"] + column * values["width"],
            top=values["top"] - row * values["height"],
        )
        tiles.append(write(image, f"texture.{1001 + 10 * row + column}"))
    return [replace(tiles[0], tiles=[tile.file for tile in tiles])]


SYNTHESIZE = Task(
    "synthesize",
    "Texture",
    "Make a new texture that tiles and looks like the photo",
    (SynthesisSettings, StrokeSettings, UdimSettings, FileSettings, UseSettings),
    (EXEMPLAR, GUIDE, *_SPOT_INPUTS),
    _run,
)
