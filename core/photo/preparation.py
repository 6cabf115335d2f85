"""From a photo as it was taken to the picture that is learned.

`Preparation.read` finds out all that needs to be done to a photo, which does not depend on the result's size.
`Preparation.apply` then does it, at any scale.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, Plane, Planes, Shape
from ..errors import InputError
from ..monitor import Monitor
from ..settings.corners import corner_points
from ..settings.photo import PhotoSettings
from ..transforms.areas import spread
from ..transforms.blocks import enlarged
from ..transforms.color import color_count
from ..transforms.relief import turned_normals
from ..transforms.resizing import resize_lanczos
from .creases import find_creases
from .cropping import cropped, mended, require_size
from .examination import Findings, examine, has_texture_size, looks_like_snapshot
from .pattern import Pattern
from .sizing import fitting_scale, whole_factor
from .straightening.corners import maps_within_corners, shape_within
from .straightening.finding import find_by_pattern, find_by_slant, find_level_rows
from .straightening.framing import Frame
from .straightening.sketch import Sketch
from .swatches import find_swatches, snapped
from .uniformity import find_uneven_half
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
class Cutout:
    """The part of a photo that is used, with all its pixels."""

    parts: dict[str, Planes]  # by role
    masked: Array | None  # by the artist
    zoom: float  # that the settings ask for
    swatches: Array | None  # its colours, if it has only a few


@dataclass(frozen=True)
class Reading:
    """All that was found in a photo. It holds none of its pixels, and so is cheap to keep."""

    wraps: tuple[bool, bool]  # whether it tiles down and across
    findings: Findings | None
    surface_share: float
    frame: Frame | None = None
    uneven: Array | None = None  # the half of a fine texture that is left out
    creases: Array | None = None  # in the straightened photo


@dataclass(frozen=True)
class Prepared:
    parts: dict[str, Planes]  # by role
    usable: Array
    wraps: tuple[bool, bool]
    zoom: float  # its pixels for each of the photo's
    pattern: Pattern | None = None


def _colors(parts: dict[str, Planes]) -> Planes:
    """Return the first map, without its alpha."""
    first = next(iter(parts.values()))
    return first[: color_count(len(first))]


def _kept_middle(planes: Planes, zoom: float, most_pixels: int) -> Planes:
    """Enlarging keeps only as much of the middle as fits the limit."""
    height, width = planes.shape[1:]
    kept = min(1, math.sqrt(1.01 * most_pixels / (height * width)) / zoom)
    top, left = (int(side * (1 - kept) / 2) for side in (height, width))
    return planes[:, top : height - top, left : width - left]


def _without(usable: Array, left_out: Array | None) -> Array:
    """Remove a mask of any size from the usable pixels."""
    if left_out is None:
        return usable
    return usable & (resize_lanczos(left_out[None].astype(np.float32), usable.shape)[0] < 0.1)


def _surface(findings: Findings | None, masked: Array | None) -> Plane | None:
    """Return a grid of any size that is 1 where the photo shows the surface."""
    if masked is None:
        return findings.surface if findings else None
    known = (~masked).astype(np.float32)
    return findings.surface * resize_lanczos(known[None], findings.surface.shape)[0] if findings else known


def _scaled_and_lit(cutout: Cutout, reading: Reading, shape: Shape, zoom: float) -> Prepared:
    findings, wraps = reading.findings, reading.wraps
    parts = {name: resize_lanczos(planes, shape, wraps) for name, planes in cutout.parts.items()}
    usable = _without(_without(np.ones(shape, bool), cutout.masked), reading.uneven)
    if findings and not findings.surface.all():
        usable &= enlarged(findings.surface, findings.cell * zoom, shape) > 0.5
    if findings and findings.light:
        colors = findings.light.removed(_colors(parts), findings.cell * zoom)
        parts["color"] = np.concatenate([colors, parts["color"][len(colors) :]])
        still = find_wraps(parts["color"])
        wraps = wraps[0] and still[0], wraps[1] and still[1]
    return Prepared(parts, usable, wraps, zoom)


def _straightened(ready: Prepared, frame: Frame, shape: Shape) -> Prepared:
    pattern = frame.pattern_for(shape)
    if frame.is_straight:
        return replace(ready, pattern=pattern and pattern.within_tile(ready.usable.shape, ready.wraps))
    parts = {name: frame.straightened(planes, shape) for name, planes in ready.parts.items()}
    if "normal" in parts:
        parts["normal"] = turned_normals(parts["normal"], np.exp(1j * frame.roll))
    usable = np.ones(shape, bool)
    if pattern and not pattern.repeats_within(shape):
        pattern = None
    if not ready.usable.all():
        usable = frame.straightened(ready.usable[None].astype(np.float32), shape)[0] > 0.9
    return replace(ready, parts=parts, usable=usable, wraps=(False, False), pattern=pattern)


@dataclass(frozen=True)
class Preparation:
    settings: PhotoSettings
    target: Target
    role: str  # what notes and errors call the photo

    def cut_out(self, parts: dict[str, Planes], ignore: Plane | None, monitor: Monitor) -> Cutout:
        """Crop a photo's maps, and blend over what the artist has masked so that it leaks into nothing."""
        settings, role, whole = self.settings, self.role, _colors(parts).shape[1:]
        swatches = find_swatches(parts["color"]) if settings.keep_palette and "color" in parts else None
        if ignore is not None:
            parts = parts | {"ignore": resize_lanczos(ignore[None], whole)}
        if (points := corner_points(settings.corners)) is not None:
            require_size(shape_within(points, whole), f"{role} within its corners")
            parts = {name: mended(part, role, monitor) for name, part in parts.items()}
            parts = maps_within_corners(parts, points)
        parts = {name: mended(cropped(part, settings, role), role, monitor) for name, part in parts.items()}
        factor = 1 if self.target.tile else whole_factor(_colors(parts).shape[1:], settings.most_pixels)
        if factor > 1:
            monitor.note(f"The {role} is large, so it is read at 1/{factor} of its size; Scale changes that.")
        zoom = settings.scale / factor
        if zoom > 1 or not self.target.tile:
            parts = {name: _kept_middle(planes, zoom, settings.most_pixels) for name, planes in parts.items()}
        if ignore is None:
            return Cutout(parts, None, zoom, swatches)
        masked = parts.pop("ignore")[0] > 0.25
        if masked.all():
            raise InputError(_ALL_MASKED)
        known = (~masked).astype(np.float32)
        return Cutout({name: spread(planes, known) for name, planes in parts.items()}, masked, zoom, swatches)

    def _frame(self, colors: Planes, sketch: Sketch, tiles: bool, is_snapshot: bool) -> Frame | None:
        """Find the straight part of a photo that has a pattern or a slant. One that tiles is not moved."""
        target, is_fixed = self.target, tiles or not self.settings.straighten
        rectification = find_by_pattern(sketch, may_tilt=not is_fixed)
        if not rectification and self.settings.corners:
            rectification = find_level_rows(sketch)
        elif not rectification and is_snapshot and not is_fixed and not target.is_tile:
            rectification = find_by_slant(colors, sketch)
        frame = Frame.of(rectification, sketch, is_fixed) if rectification else None
        if not frame or not target.is_tile or is_fixed:
            return frame
        axes = [axis for axis in (0, 1) if axis != target.layered_axis]
        return frame.cut_to_repeats(colors.shape[1:], axes)

    def _framed(self, reading: Reading, colors: Planes, sketch: Sketch, is_snapshot: bool) -> Reading:
        shape, frame = colors.shape[1:], self._frame(colors, sketch, any(reading.wraps), is_snapshot)
        pattern = frame and frame.pattern_for(shape)
        if pattern and any(reading.wraps):
            # Edges that lie in joints meet by chance: then the bond is broken there, or the photo is askew.
            is_broken = not pattern.suits(shape, reading.wraps)
            if is_broken or not has_texture_size(shape):
                free = self._frame(colors, sketch, False, is_snapshot)
                if is_broken or (free and not free.is_straight):
                    return replace(reading, frame=free, wraps=(False, False))
        return replace(reading, frame=frame)

    def read(self, cutout: Cutout, monitor: Monitor) -> Reading:
        """Find a photo's strays, light, slant, pattern and creases, as far as the settings ask."""
        settings, target, colors, findings = self.settings, self.target, _colors(cutout.parts), None
        shape, wraps = colors.shape[1:], find_wraps(next(iter(cutout.parts.values())))
        is_snapshot = looks_like_snapshot(shape) and not all(wraps) and "normal" not in cutout.parts
        if "color" in cutout.parts and (cutout.swatches is None or settings.lighting == "even"):
            axis = target.layered_axis
            findings = examine(colors, cutout.masked, is_snapshot, axis, settings, self.role, monitor)
        monitor.progress(0.3)
        surface = _surface(findings, cutout.masked)
        reading = Reading(wraps, findings, 1 if surface is None else float(surface.mean()))
        is_searchable = min(shape) >= max(_SMALLEST_STRAIGHTENED, max(shape) / _LONGEST_STRAIGHTENED)
        if not target.needs_pattern or not is_searchable:
            return reading
        sketch = Sketch.of(colors, surface)
        reading = self._framed(reading, colors, sketch, is_snapshot)
        monitor.progress(0.9)
        needs_all = target.is_tile or target.layered_axis is not None or all(reading.wraps)
        if needs_all or settings.strays == "keep":
            return reading
        if reading.frame and reading.frame.rectification.pattern:
            return replace(reading, creases=find_creases(sketch, reading.frame))
        return replace(reading, uneven=find_uneven_half(colors, sketch, findings) if is_snapshot else None)

    def apply(self, cutout: Cutout, reading: Reading, monitor: Monitor, magnification: float) -> Prepared:
        """Scale, relight and straighten a photo's maps, and mark what is left out.

        With a magnification it is the same picture, with that many times the pixels a side.
        """

        def magnified(shape: Shape) -> Shape:
            return tuple(max(1, round(side * magnification)) for side in shape)

        target, role, frame, surface = self.target, self.role, reading.frame, reading.surface_share
        for what, mask in (("creases", reading.creases), ("areas that differ from the rest", reading.uneven)):
            if mask is not None:
                surface *= 1 - mask.mean()
                monitor.note(f"Left out {what}, {mask.mean():.0%} of the {role}; Strays changes that.")
        whole, fit = _colors(cutout.parts).shape[1:], 1.0
        if target.tile:
            straight = frame.shape_for(whole) if frame else whole
            fit = fitting_scale(straight, surface, target.tile, target.layered_axis)
        if fit < 1:
            monitor.note(f"The {role} is read at {fit:.0%} of its size, to fit the tile; Scale changes that.")
        shape = tuple(int(side * cutout.zoom * fit + 1e-6) for side in whole)
        require_size(shape, f"scaled {role}")
        ready = _scaled_and_lit(cutout, reading, magnified(shape), cutout.zoom * fit * magnification)
        monitor.progress(0.6)
        if frame:
            straight = shape if target.is_tile else frame.shape_for(shape)
            ready = _straightened(ready, frame, magnified(straight))
        if frame and not frame.is_straight:
            found = frame.rectification.name
            monitor.note(f"The {role} was straightened by its {found}; Straighten turns that off.")
        if cutout.swatches is not None:
            ready.parts["color"] = snapped(ready.parts["color"], cutout.swatches)
        usable = _without(ready.usable, reading.creases)
        if not usable.any():
            raise InputError(_ALL_MASKED)
        return replace(ready, usable=usable)
