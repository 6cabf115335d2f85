"""From a photo as it was taken to the picture that is learned."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, Plane, Planes, Shape
from ..errors import InputError
from ..models.patch.pattern import Pattern
from ..monitor import Monitor
from ..settings.corners import corner_points
from ..settings.photo import PhotoSettings
from ..transforms.areas import spread
from ..transforms.blocks import enlarged
from ..transforms.color import color_count
from ..transforms.relief import turned_normals
from ..transforms.resizing import resize_lanczos
from .cropping import cropped, mended, require_size
from .examination import Findings, examine, has_texture_size, looks_like_snapshot
from .images import as_map
from .sizing import fitting_scale, whole_factor
from .straightening.corners import maps_within_corners, shape_within
from .straightening.finding import find_by_pattern, find_by_slant, find_level_rows
from .straightening.framing import Frame
from .straightening.sketch import Sketch
from .swatches import find_swatches, snapped
from .wrapping import find_wraps

_SMALLEST_STRAIGHTENED, _LONGEST_STRAIGHTENED = 96, 8  # pixels, and times the short side
_ALL_MASKED = "The ignore mask covers the whole photo: leave some of it black."


@dataclass(frozen=True)
class Target:
    """What the photo is prepared for."""

    tile: Shape | None = None  # to fit the photo to
    layered_axis: int | None = None  # the axis along which the result does not tile
    is_tile: bool = False  # the photo itself is to tile, so it keeps its size and holds whole repeats
    needs_pattern: bool = True


@dataclass(frozen=True)
class Prepared:
    parts: dict[str, Planes]  # by role
    usable: Array
    wraps: tuple[bool, bool]
    swatches: Array | None = None
    pattern: Pattern | None = None


def _colors(parts: dict[str, Planes]) -> Planes:
    """Of the first map, without alpha."""
    first = next(iter(parts.values()))
    return first[: color_count(len(first))]


def _kept_middle(planes: Planes, zoom: float, most_pixels: int) -> Planes:
    """Enlarging keeps only as much of the middle as fits the limit."""
    height, width = planes.shape[1:]
    kept = min(1, math.sqrt(1.01 * most_pixels / (height * width)) / zoom)
    top, left = (int(side * (1 - kept) / 2) for side in (height, width))
    return planes[:, top : height - top, left : width - left]


def _cut_out(
    parts: dict[str, Planes], ignore: object, settings: PhotoSettings, role: str, monitor: Monitor
) -> dict[str, Planes]:
    """Cropped and mended. The artist's mask comes along, as the part `ignore`."""
    original = _colors(parts).shape[1:]
    if ignore is not None:
        parts = parts | {"ignore": resize_lanczos(as_map(ignore, "ignore mask", 0, 1)[None], original)}
    points = corner_points(settings.corners)
    if points is None:
        return {
            name: mended(cropped(planes, settings, role), role, monitor) for name, planes in parts.items()
        }
    require_size(shape_within(points, _colors(parts).shape[1:]), f"{role} within its corners")
    parts = maps_within_corners({name: mended(part, role, monitor) for name, part in parts.items()}, points)
    return {name: cropped(planes, settings, role) for name, planes in parts.items()}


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


def _frame(
    colors: Planes,
    surface: Plane | None,
    wraps: tuple[bool, bool],
    is_snapshot: bool,
    settings: PhotoSettings,
    target: Target,
) -> Frame | None:
    """The straight part of the photo, if it has a pattern or a slant. One that tiles is left as it lies."""
    shape = colors.shape[1:]
    is_searchable = min(shape) >= max(_SMALLEST_STRAIGHTENED, max(shape) / _LONGEST_STRAIGHTENED)
    if not target.needs_pattern or not is_searchable:
        return None
    sketch = Sketch.of(colors, surface)
    is_fixed = any(wraps) or not settings.straighten
    rectification = find_by_pattern(sketch, may_tilt=not is_fixed)
    if not rectification and settings.corners:
        rectification = find_level_rows(sketch)
    elif not rectification and is_snapshot and not is_fixed and not target.is_tile:
        rectification = find_by_slant(colors, sketch)
    frame = Frame.of(rectification, sketch, is_fixed) if rectification else None
    if frame and target.is_tile and not is_fixed:
        return frame.cut_to_repeats(shape, [axis for axis in (0, 1) if axis != target.layered_axis])
    return frame


def _straightened(ready: Prepared, frame: Frame, keeps_shape: bool, role: str, monitor: Monitor) -> Prepared:
    old = ready.usable.shape
    shape = old if keeps_shape else frame.shape_for(old)
    pattern = frame.pattern_for(shape)
    if frame.is_straight:
        return replace(ready, pattern=pattern and pattern.within_tile(old, ready.wraps))
    monitor.note(f"The {role} was straightened by its {frame.rectification.name}; Straighten turns that off.")
    parts = {name: frame.straightened(planes, shape) for name, planes in ready.parts.items()}
    if "normal" in parts:
        parts["normal"] = turned_normals(parts["normal"], frame.roll)
    usable = np.ones(shape, bool)
    if pattern and not pattern.repeats_within(shape):
        pattern = None
    if not ready.usable.all():
        usable = frame.straightened(ready.usable[None].astype(np.float32), shape)[0] > 0.9
    return replace(ready, parts=parts, usable=usable, wraps=(False, False), pattern=pattern)


def _scaled_and_lit(
    parts: dict[str, Planes],
    masked: Array | None,
    findings: Findings | None,
    zoom: float,
    wraps: tuple[bool, bool],
    role: str,
) -> Prepared:
    shape = tuple(int(side * zoom + 1e-6) for side in _colors(parts).shape[1:])
    require_size(shape, f"scaled {role}")
    parts = {name: resize_lanczos(planes, shape, wraps) for name, planes in parts.items()}
    usable = np.ones(shape, bool)
    if masked is not None:
        usable = resize_lanczos(masked[None].astype(np.float32), shape)[0] < 0.1
    if findings and not findings.surface.all():
        usable &= enlarged(findings.surface, findings.cell * zoom, shape) > 0.5
    if findings and findings.light:
        colors = findings.light.removed(_colors(parts), findings.cell * zoom)
        parts["color"] = np.concatenate([colors, parts["color"][len(colors) :]])
        still = find_wraps(parts["color"])
        wraps = wraps[0] and still[0], wraps[1] and still[1]
    return Prepared(parts, usable, wraps)


def _surface(findings: Findings | None, masked: Array | None) -> Plane | None:
    """1 where the photo shows it, on a grid of any size."""
    if masked is None:
        return findings.surface if findings else None
    known = (~masked).astype(np.float32)
    return findings.surface * resize_lanczos(known[None], findings.surface.shape)[0] if findings else known


def prepare_parts(
    parts: dict[str, Planes],
    ignore: object,
    settings: PhotoSettings,
    target: Target,
    role: str,
    monitor: Monitor,
) -> Prepared:
    """Crop, examine, scale, relight and straighten a photo's maps."""
    swatches = find_swatches(parts["color"]) if settings.keep_palette and "color" in parts else None
    parts = _cut_out(parts, ignore, settings, role, monitor)
    zoom = settings.scale if target.tile else _fixed_zoom(_colors(parts).shape[1:], settings, role, monitor)
    if zoom > 1 or not target.tile:
        parts = {name: _kept_middle(planes, zoom, settings.most_pixels) for name, planes in parts.items()}
    wraps = find_wraps(next(iter(parts.values())))
    parts, masked = _without_masked(parts)

    colors, findings = _colors(parts), None
    is_snapshot = looks_like_snapshot(colors.shape[1:]) and not all(wraps) and "normal" not in parts
    if "color" in parts and (swatches is None or settings.lighting == "even"):
        findings = examine(colors, masked, is_snapshot, target.layered_axis, settings, role, monitor)
    surface = _surface(findings, masked)
    frame = _frame(colors, surface, wraps, is_snapshot, settings, target)
    pattern = frame and frame.pattern_for(colors.shape[1:])
    if pattern and any(wraps):
        # Edges that lie in joints meet by chance: then the bond is broken there, or the photo is askew.
        is_broken = not pattern.suits(colors.shape[1:], wraps)
        if is_broken or not has_texture_size(colors.shape[1:]):
            free = _frame(colors, surface, (False, False), is_snapshot, settings, target)
            if is_broken or (free and not free.is_straight):
                frame, wraps = free, (False, False)
    if target.tile:
        shape = frame.shape_for(colors.shape[1:]) if frame else colors.shape[1:]
        zoom *= _fitted_zoom(shape, 1 if surface is None else float(surface.mean()), target, role, monitor)

    ready = _scaled_and_lit(parts, masked, findings, zoom, wraps, role)
    if frame:
        ready = _straightened(ready, frame, target.is_tile, role, monitor)
    if not ready.usable.any():
        raise InputError(_ALL_MASKED)
    if swatches is not None:
        ready.parts["color"] = snapped(ready.parts["color"], swatches)
    return replace(ready, swatches=swatches)
