"""Filling the holes of a picture, or of all a material's maps."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array, Image, Planes
from ..errors import InputError
from ..inputs.exemplar import Exemplar, compressed
from ..inputs.images import as_map, channels_like
from ..inputs.maps import Layout, Texture, green_flipped, in_opengl, read_maps
from ..inputs.photo import require_size
from ..inputs.straightening.corners import (
    corner_points,
    corners_as_text,
    maps_within_corners,
    shape_within,
    within_corners,
)
from ..inputs.swatches import find_swatches
from ..models.patch.holes import fill_holes
from ..models.repair.fourier import fill_by_waves
from ..models.repair.grouplets import fill_by_grouplets
from ..models.repair.regions import Region, regions
from ..monitor import Monitor, OnNote, OnProgress
from ..settings import Choice, setting
from ..transforms.areas import spread
from ..transforms.color import ColorAxes
from ..transforms.masks import dilated, window_sums
from .canvas import Seeded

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
    corners: str = setting(
        "",
        "Corners",
        "Repair only this rectangle, seen square on: four x,y shares, clockwise from the top left",
        section="Hidden",
        stored_as="repair_corners",
        as_text=corners_as_text,
    )
    method: str = setting("auto", "Method", "How holes are filled", choices=_FILLS, stored_as="repair_method")
    noise: float = setting(
        0.0,
        "Denoise",
        "Noise to remove from the whole image, as a standard deviation; 0 keeps known pixels exactly",
        limits=(0, 0.5),
        unit="factor",
        when=("method", "auto", "fourier", "grouplet"),
    )


def _holds_square(where: Array, side: int) -> bool:
    if min(where.shape) < side:
        return False
    return bool((window_sums(where.astype(np.int32), (side, side)) == side**2).any())


def _by_sparsity(
    name: str, planes: Planes, holes: Array, settings: RepairSettings, monitor: Monitor
) -> Planes:
    fill = fill_by_waves if name == "fourier" else fill_by_grouplets
    colors = ColorAxes.learn(planes)
    components = colors.to_components(planes)
    filled = []
    for at, plane in enumerate(components):
        part = monitor.part(at / len(components), (at + 1) / len(components))
        filled.append(fill(plane, holes, settings.noise, settings.rng("shifts"), part))
    return colors.to_channels(np.array(filled))


def _read_source(source: Texture, layout: Layout) -> Exemplar:
    """The second picture, with the maps and channels of the first. Its transparent pixels are not used."""
    _, parts = read_maps(source, "source")
    for role, _ in layout.parts:
        if role not in parts:
            raise InputError(f"The source has no {role} map: give it the same maps as the image.")
    first = next(iter(parts.values()))
    require_size(first.shape[1:], "source")
    usable = np.all([np.isfinite(part).all(0) for part in parts.values()], 0)
    if len(first) in (2, 4) and layout.parts[0][1] in (1, 3):
        usable &= first[-1] >= 0.98
    if not usable.any():
        raise InputError("The source is wholly transparent or NaN: pick another.")
    planes = np.concatenate([channels_like(parts[role], count) for role, count in layout.parts])
    return Exemplar(
        compressed(spread(np.where(usable, planes, np.float32(0)), usable.astype(np.float32))), layout, usable
    )


@dataclass(frozen=True)
class _Repair:
    planes: Planes
    layout: Layout
    holes: Array
    source: Exemplar | None
    settings: RepairSettings

    def method_for(self, region: Region) -> str:
        if self.settings.method != "auto":
            return self.settings.method
        is_large = _holds_square(region.own, _THICK) and _holds_square(~self.holes[region.pixels], 2 * _THICK)
        return "patch" if self.source or (is_large and not self.settings.noise) else "fourier"

    def _swatches(self, known: Array) -> Array | None:
        """`known` is (channels, pixels)."""
        role, count = self.layout.parts[0]
        if role != "color" or self.settings.noise:
            return None
        if self.source:
            known = np.concatenate([known, self.source.planes[:, self.source.photo.usable]], 1)
        return find_swatches(known[:count, None]) if known.max() <= 1 else None

    def filled(self, region: Region, method: str, monitor: Monitor) -> Image:
        """The region's window, with all maps as its channels."""
        missing = self.holes[region.pixels]
        if missing.all():
            raise InputError("A hole has no known pixels around it: mask less.")
        known = self.planes.take(region.pixels[0].ravel(), 1).take(region.pixels[1].ravel(), 2)
        known[:, missing] = 0
        planes = compressed(spread(known, (~missing).astype(np.float32)))
        window = Exemplar(
            planes, self.layout, ~missing & region.is_real, swatches=self._swatches(known[:, ~missing])
        )
        if method != "patch":
            finished = window.finish(
                _by_sparsity(method, planes, missing, self.settings, monitor).astype(np.float32)
            )
        elif self.source:
            other = replace(self.source, swatches=window.swatches).photo
            filled = fill_holes(window.photo, missing, self.settings.rng("patches"), monitor, other)
            finished = replace(
                window, planes=np.concatenate([window.extremes, self.source.extremes], 2)
            ).finish(filled)
        else:
            finished = window.finish(fill_holes(window.photo, missing, self.settings.rng("patches"), monitor))
        return np.dstack(list(finished.values())) if self.layout.is_set else finished


def _holes(planes: Planes, mask: Array) -> Array:
    marked = as_map(mask, "mask", 0, 1) > 0.5
    if marked.shape != planes.shape[1:]:
        raise InputError(
            f"The mask has shape {marked.shape} and the image {planes.shape[1:]}: give them one size."
        )
    holes = marked | ~np.isfinite(planes).all(0)
    if holes.all():
        raise InputError("The mask covers the whole image: leave some pixels to learn from.")
    return holes


def _within(points: Array, planes: Planes, layout: Layout, holes: Array) -> tuple[Planes, Array]:
    require_size(shape_within(points, holes.shape), "image within its corners")
    known = spread(np.where(holes, np.float32(0), planes), (~holes).astype(np.float32))
    parts = layout.split(known)
    layout = in_opengl(layout, parts, "auto")
    parts = maps_within_corners(parts, points)
    if layout.directx:
        parts["normal"] = green_flipped(parts["normal"])
    marked = within_corners(dilated(holes)[None].astype(np.float32), points)[0] > 0.3
    return layout.stack(parts)[1], marked


def inpaint(
    image: Texture,
    mask: Array,
    method: str = "auto",
    *,
    source: Texture | None = None,
    seed: int = 0,
    progress: OnProgress = None,
    note: OnNote = None,
    **options: Any,
) -> Texture:
    """A copy with the pixels under `mask`, and any NaN, filled. Holes may cross the edges.

    With a `source`, the pieces come from that picture instead of the holes' surroundings.
    """
    settings = RepairSettings.of({**options, "method": method, "seed": seed})
    monitor = Monitor(progress, on_note=note)
    if settings.noise and (settings.method == "patch" or source is not None):
        raise InputError("Patches cannot remove noise: choose another method, or set noise to 0.")
    if source is not None and settings.method not in ("auto", "patch"):
        raise InputError("Only patches can come from a source: choose that method, or leave the source out.")
    layout, parts = read_maps(image, "image")
    layout, planes = layout.stack(parts)
    require_size(planes.shape[1:], "image")
    holes = _holes(planes, mask)
    if (points := corner_points(settings.corners)) is not None:
        planes, holes = _within(points, planes, layout, holes)
    repair = _Repair(
        planes, layout, holes, None if source is None else _read_source(source, layout), settings
    )

    changed = np.ones_like(holes) if settings.noise else holes
    context, margin = (3, 96) if settings.method in ("auto", "patch") else (0, 32)
    result, done, used = planes.transpose(1, 2, 0).copy(), 0.0, set()
    for region in regions(changed, context, margin):
        name, share = repair.method_for(region), region.own.sum() / changed.sum()
        window = repair.filled(region, name, monitor.part(done, min(1, done + share)))
        rows, columns = (np.broadcast_to(line, region.own.shape)[region.own] for line in region.pixels)
        result[rows, columns] = window[region.own]
        used.add(name)
        done += share

    if not used:
        monitor.note("The mask is empty, so nothing was filled.")
    elif settings.method == "auto" and source is None:
        names = " and ".join(f"{one.short_label} ({one.name})" for one in _FILLS if one.name in used)
        monitor.note(f"Auto chose {names}, by the holes' width.")
    monitor.progress(1)
    if not layout.is_set:
        return result
    return {
        role: part.transpose(1, 2, 0).copy() for role, part in layout.split(result.transpose(2, 0, 1)).items()
    }
