"""Filling the holes of a picture, or of all a material's maps."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, Planes
from ..errors import InputError
from ..models.patch.holes import repair
from ..models.patch.source import window_sums
from ..models.repair.fourier import fill_by_waves
from ..models.repair.grouplets import fill_by_grouplets
from ..models.repair.regions import Region, regions
from ..monitor import Monitor, OnNote, OnProgress
from ..settings import Choice, setting
from ..transforms.color import ColorAxes
from ..transforms.sampling import spread
from .canvas import Seeded
from .exemplar import Exemplar, compressed
from .images import as_map
from .maps import Texture, read_maps
from .photo import require_size

_FILLS = (
    Choice("auto", "Auto", "Choose for each hole by its shape and its surroundings"),
    Choice("patch", "Pieces (large holes)", "Pieces of the surroundings (patches)"),
    Choice(
        "fourier",
        "Waves (specks and scratches)",
        "The few waves that explain the pixels nearby (sparse windowed Fourier)",
    ),
    Choice("grouplet", "Grain (along the flow)", "Strokes along the surrounding flow (grouplet inpainting)"),
)
_THICK = 9  # a hole that holds a square of this side hides more than waves can guess


@dataclass(frozen=True)
class RepairSettings(Seeded):
    method: str = setting("auto", "Method", "How holes are filled", choices=_FILLS, stored_as="repair_method")
    noise: float = setting(
        0.0,
        "Denoise",
        "Noise to remove from the whole image, as a standard deviation; 0 keeps known pixels exactly",
        limits=(0, 0.5),
        unit="factor",
        when=("method", "auto", "fourier", "grouplet"),
    )


def _chosen(holes: Array, region: Region, noise: float) -> str:
    def holds_square(where: Array, side: int) -> bool:
        return min(where.shape) >= side and bool(
            (window_sums(where.astype(np.int32), (side, side)) == side**2).any()
        )

    return (
        "patch"
        if not noise and holds_square(region.own, _THICK) and holds_square(~holes, 2 * _THICK)
        else "fourier"
    )


def _by_patches(
    planes: Planes, holes: Array, region: Region, rng: np.random.Generator, monitor: Monitor
) -> Planes:
    side = (
        int(np.clip(1.45 * np.sqrt(region.own.sum()), 24, min(160, 0.45 * min(holes.shape))))
        if min(holes.shape) > 54
        else 8
    )
    return repair(planes, holes, ~holes & region.is_real, side, rng, monitor)


def _by_sparsity(
    name: str, planes: Planes, holes: Array, settings: RepairSettings, monitor: Monitor
) -> Planes:
    fill, colors = fill_by_waves if name == "fourier" else fill_by_grouplets, ColorAxes.learn(planes)
    components = colors.to_components(planes)
    parts = np.linspace(0, 1, len(components) + 1)
    return colors.to_channels(
        np.array(
            [
                fill(plane, holes, settings.noise, settings.rng("shifts"), monitor.part(*parts[at : at + 2]))
                for at, plane in enumerate(components)
            ]
        )
    )


def inpaint(
    image: Texture,
    mask: Array,
    method: str = "auto",
    *,
    seed: int = 0,
    progress: OnProgress = None,
    note: OnNote = None,
    **options: Any,
) -> Texture:
    """A copy with the pixels under `mask`, and any NaN, filled. Holes may cross the edges."""
    settings, monitor = (
        RepairSettings.of({**options, "method": method, "seed": seed}),
        Monitor(progress, on_note=note),
    )
    layout, parts = read_maps(image, "image")
    layout, planes = layout.stack(parts)
    require_size(planes.shape[1:], "image")
    marked = as_map(mask, "mask", 0, 1) > 0.5
    if marked.shape != planes.shape[1:]:
        raise InputError(
            f"The mask has shape {marked.shape} and the image {planes.shape[1:]}: give them one size."
        )
    holes = marked | ~np.isfinite(planes).all(0)
    if holes.all():
        raise InputError("The mask covers the whole image: leave some pixels to learn from.")
    if settings.noise and settings.method == "patch":
        raise InputError("Patches cannot remove noise: choose another method, or set noise to 0.")

    changed = np.ones_like(holes) if settings.noise else holes
    result, done, used = planes.transpose(1, 2, 0).copy(), 0.0, set()
    for region in (
        regions(changed, 3, 96) if settings.method in ("auto", "patch") else regions(changed, 0, 32)
    ):
        missing, share = holes[region.pixels], region.own.sum() / changed.sum()
        if missing.all():
            raise InputError("A hole has no known pixels around it: mask less.")
        known = spread(
            np.where(missing, np.float32(0), planes[:, *region.pixels]), (~missing).astype(np.float32)
        )
        window, watcher = (
            Exemplar(compressed(known), layout),
            monitor.part(done, min(1, done := done + share)),
        )
        used.add(
            name := _chosen(missing, region, settings.noise) if settings.method == "auto" else settings.method
        )
        filled = (
            _by_patches(window.planes, missing, region, settings.rng("patches"), watcher)
            if name == "patch"
            else _by_sparsity(name, window.planes, missing, settings, watcher)
        )
        finished = window.finish(filled.astype(np.float32))
        rows, columns = (np.broadcast_to(line, missing.shape)[region.own] for line in region.pixels)
        result[rows, columns] = (np.dstack(list(finished.values())) if layout.is_set else finished)[
            region.own
        ]
    if not used:
        monitor.note("The mask is empty, so nothing was filled.")
    elif settings.method == "auto":
        names = " and ".join(f"{one.short_label} ({one.name})" for one in _FILLS if one.name in used)
        monitor.note(f"Auto chose {names}, by the holes' width.")
    monitor.progress(1)
    return (
        {
            role: part.transpose(1, 2, 0).copy()
            for role, part in layout.split(result.transpose(2, 0, 1)).items()
        }
        if layout.is_set
        else result
    )
