"""From a photo as it was taken to the picture that is learned."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, Planes, Shape
from ..errors import InputError
from ..monitor import Monitor
from ..transforms.sampling import spread
from ..transforms.scaling import enlarged, scaled
from .examination import examine, looks_like_snapshot
from .images import as_map
from .photo import PhotoSettings, cropped, mended, require_size
from .sizing import fitting_scale, whole_factor
from .swatches import find_swatches, snapped
from .wrapping import find_wraps

_ALL_MASKED = "The ignore mask covers the whole photo: leave some of it black."


@dataclass(frozen=True)
class Target:
    """What the photo is prepared for."""

    tile: Shape | None = None  # to fit the photo to
    layered_axis: int | None = None  # the axis along which the result does not tile


@dataclass(frozen=True)
class Prepared:
    parts: dict[str, Planes]  # by role
    usable: Array
    wraps: tuple[bool, bool]
    swatches: Array | None


def _colors(parts: dict[str, Planes]) -> Planes:
    """Of the first map, without alpha."""
    first = next(iter(parts.values()))
    return first[: 3 if len(first) > 2 else 1]


def _kept_middle(planes: Planes, zoom: float, most_pixels: int) -> Planes:
    """Enlarging keeps only as much of the middle as fits the limit."""
    height, width = planes.shape[1:]
    kept = min(1, math.sqrt(1.01 * most_pixels / (height * width)) / zoom)
    top, left = (int(side * (1 - kept) / 2) for side in (height, width))
    return planes[:, top : height - top, left : width - left]


def _cut_out(
    parts: dict[str, Planes], ignore: Any, settings: PhotoSettings, role: str, monitor: Monitor
) -> dict[str, Planes]:
    """Cropped and mended. The artist's mask comes along, as the part `ignore`."""
    if ignore is not None:
        shape = _colors(parts).shape[1:]
        parts = parts | {"ignore": scaled(as_map(ignore, "ignore mask", 0, 1)[None], shape)}
    return {name: mended(cropped(planes, settings, role), role, monitor) for name, planes in parts.items()}


def _fixed_zoom(shape: Shape, settings: PhotoSettings, role: str, monitor: Monitor) -> float:
    """A large photo is first shrunk by a whole factor, and the scale applies to that."""
    factor = whole_factor(shape, settings.most_pixels)
    if factor > 1:
        monitor.note(f"The {role} is large, so it is read at 1/{factor} of its size; Scale changes that.")
    return settings.scale / factor


def _without_masked(parts: dict[str, Planes]) -> tuple[dict[str, Planes], Array | None]:
    """The maps with a smooth blend under the artist's mask, which so leaks into nothing, and that mask."""
    if "ignore" not in parts:
        return parts, None
    masked = parts["ignore"][0] > 0.25
    if masked.all():
        raise InputError(_ALL_MASKED)
    known = (~masked).astype(np.float32)
    return {name: spread(planes, known) for name, planes in parts.items() if name != "ignore"}, masked


def _fitted_zoom(shape: Shape, surface: float, target: Target, role: str, monitor: Monitor) -> float:
    scale = fitting_scale(shape, surface, target.tile or shape, target.layered_axis)
    if scale < 1:
        monitor.note(f"The {role} is read at {scale:.0%} of its size, to fit the tile; Scale changes that.")
    return scale


def prepare_parts(
    parts: dict[str, Planes],
    ignore: Any,
    settings: PhotoSettings,
    target: Target,
    role: str,
    monitor: Monitor,
) -> Prepared:
    """Crop, examine, scale and relight a photo's maps."""
    parts = _cut_out(parts, ignore, settings, role, monitor)
    zoom = settings.scale if target.tile else _fixed_zoom(_colors(parts).shape[1:], settings, role, monitor)
    if not target.tile:
        parts = {name: _kept_middle(planes, zoom, settings.most_pixels) for name, planes in parts.items()}
    swatches = find_swatches(parts["color"]) if settings.keep_palette and "color" in parts else None
    wraps = find_wraps(next(iter(parts.values())))
    parts, masked = _without_masked(parts)

    own_shape, findings = _colors(parts).shape[1:], None
    if "color" in parts and (swatches is None or settings.lighting == "even"):
        is_snapshot = looks_like_snapshot(own_shape) and not all(wraps) and "normal" not in parts
        findings = examine(_colors(parts), masked, is_snapshot, target.layered_axis, settings, role, monitor)
    if target.tile:
        surface = (float(findings.surface.mean()) if findings else 1) * (
            1 if masked is None else 1 - masked.mean()
        )
        zoom *= _fitted_zoom(own_shape, surface, target, role, monitor)

    shape = tuple(int(side * zoom + 1e-6) for side in own_shape)
    require_size(shape, f"scaled {role}")
    parts = {name: scaled(planes, shape, wraps) for name, planes in parts.items()}
    usable = (
        np.ones(shape, bool) if masked is None else scaled(masked[None].astype(np.float32), shape)[0] < 0.1
    )
    if findings and not findings.surface.all():
        usable &= enlarged(findings.surface, findings.cell * zoom, shape) > 0.5
    if findings and findings.light:
        colors = findings.light.removed(_colors(parts), findings.cell * zoom)
        parts["color"] = np.concatenate([colors, parts["color"][len(colors) :]])
        wraps = find_wraps(parts["color"])
    if swatches is not None:
        parts["color"] = snapped(parts["color"], swatches)
    if not usable.any():
        raise InputError(_ALL_MASKED)
    return Prepared(parts, usable, wraps, swatches)
