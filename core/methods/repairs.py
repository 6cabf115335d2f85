"""The methods that fill holes. Each group of holes is filled in a window of its own."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

import numpy as np

from ..arrays import Array, Image, Plane, Planes
from ..inputs.damaged import Damaged
from ..inputs.exemplar import Exemplar
from ..inputs.maps import Maps
from ..models.patch.cover import cover
from ..models.patch.placements.holes import Holes
from ..models.repair.fourier import fill_by_waves
from ..models.repair.grouplets import fill_by_grouplets
from ..models.repair.regions import Region, regions
from ..monitor import Monitor
from ..photo.swatches import find_swatches
from ..settings.canvas import Seeded
from ..settings.corners import FOCAL_LENGTH_HELP, LONGEST_LENS, CornerSettings, corners_as_text
from ..settings.spec import setting
from ..transforms.color import ColorAxes
from .auto import auto_for_holes
from .method import Method, method_setting, table

# From a window, its holes, a second picture to take pieces from, and the settings, to the filled window.
Fill: TypeAlias = Callable[[Exemplar, Array, Exemplar | None, "RepairSettings", Monitor], Planes]
FillPlane: TypeAlias = Callable[[Plane, Array, float, np.random.Generator, Monitor], Plane]

# A window's margin: in sizes of its holes, and at least in pixels.
_PATCH_MARGIN, _SPARSE_MARGIN = (3, 96), (0, 32)


def _by_patches(
    window: Exemplar, holes: Array, source: Exemplar | None, settings: "RepairSettings", monitor: Monitor
) -> Planes:
    other = replace(source, swatches=window.swatches).photo if source else None
    return cover(window.photo, Holes(holes, other), settings.rng("patches"), monitor).planes


def _by_components(
    fill: FillPlane,
    window: Exemplar,
    holes: Array,
    source: Exemplar | None,
    settings: "RepairSettings",
    monitor: Monitor,
) -> Planes:
    colors = ColorAxes.learn(window.planes)
    components = colors.to_components(window.planes)
    parts = zip(components, monitor.parts(len(components)), strict=True)
    filled = [fill(plane, holes, settings.noise, settings.rng("shifts"), part) for plane, part in parts]
    return colors.to_channels(np.array(filled)).astype(np.float32)


FILLS: dict[str, Method[Fill]] = table(
    Method("patch", "Pieces (large holes)", "Pieces of the surroundings (patches)", _by_patches),
    Method(
        "fourier",
        "Smooth (specks, scratches)",
        "Carries on the lines and shades nearby (sparse windowed Fourier)",
        partial(_by_components, fill_by_waves),
    ),
    Method(
        "grouplet",
        "Grain (along the flow)",
        "Strokes along the surrounding flow (grouplet inpainting)",
        partial(_by_components, fill_by_grouplets),
    ),
)
_AUTO = "Choose for each hole by its shape and its surroundings"


@dataclass(frozen=True)
class RepairSettings(CornerSettings, Seeded):
    corners: str = setting(
        "",
        "Corners",
        "Repair only this rectangle, seen square on: four x,y shares, clockwise from the top left",
        section="Hidden",
        stored_as="repair_corners",
        as_text=corners_as_text,
    )
    focal_length: float = setting(
        0.0,
        "Focal Length",
        FOCAL_LENGTH_HELP,
        limits=(0, LONGEST_LENS),
        section="Hidden",
        stored_as="repair_focal_length",
    )
    method: str = method_setting(FILLS, "How holes are filled", _AUTO, "repair_method")
    noise: float = setting(
        0.0,
        "Denoise",
        "How strong a noise to remove from the whole image (its standard deviation); 0 removes none",
        limits=(0, 0.5),
        unit="factor",
        when=("method", "auto", "fourier", "grouplet"),
    )


def _method_name(damaged: Damaged, region: Region, has_source: bool, settings: RepairSettings) -> str:
    if settings.method != "auto":
        return settings.method
    if has_source:
        return "patch"
    return "fourier" if settings.noise else auto_for_holes(region.own, ~damaged.holes[region.pixels])


def _with_swatches(window: Exemplar, holes: Array, source: Exemplar | None) -> Exemplar:
    """If the known pixels have only a few colours, the filling gets no others."""
    role, count = window.stacking.parts[0]
    if find_swatches(window.planes[:count, ::16, ::16][:, ~holes[::16, ::16]][:, None]) is None:
        return window
    known = window.planes[:, ~holes]
    if source:
        known = np.concatenate([known, source.planes[:, source.photo.usable]], 1)
    if role != "color" or known.max() > 1:
        return window
    return replace(window, swatches=find_swatches(known[:count, None]))


def _finished(window: Exemplar, planes: Planes, source: Exemplar | None) -> Image:
    """Return a filled window with all maps as its channels. It may take the values of both pictures."""
    if source:
        window = replace(window, planes=np.concatenate([window.extremes, source.extremes], 2))
    finished = window.finish(planes)
    return np.dstack(list(finished.values())) if isinstance(finished, Maps) else finished


def repaired(damaged: Damaged, source: Exemplar | None, settings: RepairSettings, monitor: Monitor) -> Planes:
    changed = np.ones_like(damaged.holes) if settings.noise else damaged.holes
    margin = _PATCH_MARGIN if settings.method in ("auto", "patch") else _SPARSE_MARGIN
    result = damaged.planes.transpose(1, 2, 0).copy()
    done, used = 0.0, set()
    for region in regions(changed, *margin):
        name = _method_name(damaged, region, source is not None, settings)
        share = region.own.sum() / changed.sum()
        window, holes = damaged.window(region), damaged.holes[region.pixels]
        window = window if settings.noise else _with_swatches(window, holes, source)
        planes = FILLS[name].make(window, holes, source, settings, monitor.part(done, done + share))
        result[region.own_pixels] = _finished(window, planes, source)[region.own]
        used.add(name)
        done += share

    if not used:
        monitor.note("The mask is empty, so nothing was filled.")
    elif settings.method == "auto" and source is None:
        labels = [method.short_label for name, method in FILLS.items() if name in used]
        monitor.note(f"Auto chose {' and '.join(labels)}, by the holes' width.")
    return result.transpose(2, 0, 1)
