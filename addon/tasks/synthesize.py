"""A still texture, or a set of UDIM tiles."""

from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

from ... import core
from ...core.arrays import Image
from ...core.errors import InputError
from ...core.jobs.synthesize import SynthesisSettings
from ...core.monitor import Monitor
from ...core.settings import Settings, setting
from .base import EXEMPLAR, IGNORE, Input, Request, Task
from .output import FileSettings, MapSettings, Product, UseSettings
from .steering import GUIDE, StrokeSettings, guides_of
from .writer import Writer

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


def _maps(request: Request) -> dict[str, Any]:
    pictures, maps = request.pictures, {}
    if "second" in pictures:
        maps["second"] = pictures["second"].exemplar()
    maps |= {name: pictures[name].as_map() for name in ("mask", "ignore") if name in pictures}
    if "scale_map" in pictures:
        maps["scale_map"] = 4 ** (pictures["scale_map"].as_map() - 0.5)
    return maps


def _run(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    exemplar, values, writer = request.exemplar(), request.values, Writer(request)
    maps = guides_of(request) | _maps(request)

    def make(watcher: Monitor, **changes: Any) -> Image:
        arguments = request.core_arguments(SynthesisSettings, watcher.part(0, 0.95)) | changes
        return core.synthesize(exemplar, preview=watcher.on_preview, **arguments, **maps)

    places = list(product(range(values["udim_rows"]), range(values["udim_columns"])))
    if len(places) == 1:
        return writer.still(make(monitor), folder)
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
        tiles.append(writer.still(image, folder, f".{1001 + 10 * row + column}"))
    return [replace(same[0], tiles=[tile.file for tile in same]) for same in zip(*tiles, strict=True)]


SYNTHESIZE = Task(
    "synthesize",
    "Texture",
    "Make a new texture that tiles and looks like the photo",
    (SynthesisSettings, StrokeSettings, UdimSettings, MapSettings, FileSettings, UseSettings),
    (EXEMPLAR, GUIDE, IGNORE, *_SPOT_INPUTS),
    _run,
)
