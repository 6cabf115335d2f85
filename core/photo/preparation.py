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
from ..transforms.color import color_count
from ..transforms.relief import turned_normals
from ..transforms.resizing import resize_lanczos
from .creases import find_creases
from .cropping import cropped, mended, require_size
from .examination import Findings, examine
from .joints import find_joints, searched_shape
from .pattern import Pattern
from .sizing import fitting_scale, whole_factor
from .straightening.corners import Marked
from .straightening.finding import find_rectification
from .straightening.framing import Frame
from .straightening.lens import Lens
from .straightening.repeats import LATTICE, PLANKS, ROWS
from .straightening.sketch import SMALLEST_SIDE, Sketch
from .straightening.slant import find_view
from .swatches import find_swatches, snapped
from .wrapping import find_wraps

_TOO_STEEP = "The {} is too steep to be straightened: mark the corners of a near part, or take it square on."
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
    lens: Lens

    @property
    def width(self) -> int:
        return colors_of(self.parts).shape[2]


@dataclass(frozen=True)
class Reading:
    """All that was found in a photo. It holds none of its pixels, and so is cheap to keep."""

    wraps: tuple[bool, bool]  # whether it tiles down and across
    findings: Findings | None
    surface_share: float
    frame: Frame | None = None
    creases: Array | None = None  # in the straightened photo
    joints: Plane | None = None  # in it too


@dataclass(frozen=True)
class Prepared:
    parts: dict[str, Planes]  # by role
    usable: Array
    wraps: tuple[bool, bool]
    zoom: float  # its pixels for each of the photo's
    pattern: Pattern | None = None
    joints: Plane | None = None  # at any size


def colors_of(parts: dict[str, Planes]) -> Planes:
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
    usable = _without(np.ones(shape, bool), cutout.masked)
    if findings and not findings.surface.all():
        usable &= findings.surface_at(shape)
    if findings and findings.light:
        colors = findings.light.removed(colors_of(parts))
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
        parts["normal"] = turned_normals(parts["normal"], frame.turn)
    usable = np.ones(shape, bool)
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
        settings, role, whole = self.settings, self.role, colors_of(parts).shape[1:]
        swatches = find_swatches(parts["color"]) if settings.keep_palette and "color" in parts else None
        if ignore is not None:
            parts = parts | {"ignore": resize_lanczos(ignore[None], whole)}
        lens = Lens.of(whole, settings.focal_length)
        if (points := corner_points(settings.corners)) is not None:
            rectangle = Marked.of(points, whole, lens)
            require_size(rectangle.shape, f"{role} within its corners")
            parts = rectangle.maps_within({name: mended(part, role, monitor) for name, part in parts.items()})
        else:
            across, down = settings.crop_left - settings.crop_right, settings.crop_top - settings.crop_bottom
            lens = lens.cropped(complex(across * whole[1], down * whole[0]) / 2)
        parts = {name: mended(cropped(part, settings, role), role, monitor) for name, part in parts.items()}
        factor = 1 if self.target.tile else whole_factor(colors_of(parts).shape[1:], settings.most_pixels)
        if factor > 1:
            monitor.note(f"The {role} is large, so it is read at 1/{factor} of its size; Zoom changes that.")
        zoom = settings.scale / factor
        if zoom > 1 or not self.target.tile:
            parts = {name: _kept_middle(planes, zoom, settings.most_pixels) for name, planes in parts.items()}
        if ignore is None:
            return Cutout(parts, None, zoom, swatches, lens)
        masked = parts.pop("ignore")[0] > 0.25
        if masked.all():
            raise InputError(_ALL_MASKED)
        known = (~masked).astype(np.float32)
        parts = {name: spread(planes, known) for name, planes in parts.items()}
        return Cutout(parts, masked, zoom, swatches, lens)

    def _framed(self, reading: Reading, cutout: Cutout, sketch: Sketch, monitor: Monitor) -> Reading:
        """Find the straight part of a photo that has a pattern or a slant."""
        shape, target, may_move = colors_of(cutout.parts).shape[1:], self.target, self.settings.straighten
        if any(reading.wraps) or not may_move:
            found = find_rectification(sketch, find_view(sketch, None), monitor.part(0, 0.3))
            frame = Frame.of(found, sketch, is_fixed=True)
            pattern = frame and frame.pattern_for(shape)
            # A photo that tiles stays as it is, unless its pattern is bent or broken at the edges.
            if frame and (not pattern or pattern.suits(shape, reading.wraps)):
                return replace(reading, frame=frame)
            if not may_move:
                return replace(reading, frame=frame, wraps=(False, False) if frame else reading.wraps)
        view = find_view(sketch, cutout.lens.cropped(0j, max(sketch.shape) / max(shape)))
        found = find_rectification(sketch, view, monitor.part(0.5, 1))
        frame = Frame.of(found, sketch, is_fixed=False)
        if target.is_tile:
            axes = [axis for axis in (0, 1) if axis != target.layered_axis]
            frame = frame.cut_to_repeats(shape, axes) if frame and found.pattern else None
        elif doubt := found.doubt if frame else _TOO_STEEP:
            monitor.warn(doubt.format(self.role))
        return replace(reading, frame=frame, wraps=(False, False))

    def read(self, cutout: Cutout, monitor: Monitor) -> Reading:
        """Find a photo's strays, light, slant, pattern and creases, as far as the settings ask."""
        settings, target, colors, findings = self.settings, self.target, colors_of(cutout.parts), None
        if "color" in cutout.parts and (cutout.swatches is None or settings.lighting == "even"):
            findings = examine(colors, cutout.masked, target.layered_axis, settings, self.role, monitor)
        monitor.progress(0.2)
        surface, wraps = _surface(findings, cutout.masked), find_wraps(next(iter(cutout.parts.values())))
        reading = Reading(wraps, findings, 1 if surface is None else float(surface.mean()))
        if not target.needs_pattern or min(searched_shape(colors.shape[1:])) < SMALLEST_SIDE:
            return reading
        small = resize_lanczos(colors, searched_shape(colors.shape[1:]))
        small = findings.light.removed(small) if findings and findings.light else small
        joints = find_joints(small)
        sketch = Sketch.of(small, joints, surface)
        reading = self._framed(reading, cutout, sketch, monitor.part(0.4, 0.95))
        if frame := reading.frame:
            joints = frame.straightened(joints[None], frame.shape_for(sketch.shape))[0].clip(0, 1)
        needs_all = target.is_tile or target.layered_axis is not None or all(reading.wraps)
        if frame and not needs_all and settings.strays != "keep":
            reading = replace(reading, creases=find_creases(sketch, frame))
        return replace(reading, joints=joints)

    def apply(self, cutout: Cutout, reading: Reading, monitor: Monitor, magnification: float) -> Prepared:
        """Scale, relight and straighten a photo's maps, and mark what is left out.

        With a magnification it is the same picture, with that many times the pixels a side.
        """

        def magnified(shape: Shape) -> Shape:
            return tuple(max(1, round(side * magnification)) for side in shape)

        target, role, frame, surface = self.target, self.role, reading.frame, reading.surface_share
        if (creases := reading.creases) is not None:
            surface *= 1 - creases.mean()
            monitor.note(
                f"Left out creases, {creases.mean():.0%} of the {role}; Remove Blemishes turns that off."
            )
        whole, fit = colors_of(cutout.parts).shape[1:], 1.0
        if target.tile:
            straight = frame.shape_for(whole) if frame else whole
            fit = fitting_scale(straight, surface, target.tile, target.layered_axis)
        if fit < 1:
            monitor.note(f"The {role} is read at {fit:.0%} of its size, to fit the tile; Zoom changes that.")
        shape = tuple(int(side * cutout.zoom * fit + 1e-6) for side in whole)
        require_size(shape, f"scaled {role}")
        ready = _scaled_and_lit(cutout, reading, magnified(shape), cutout.zoom * fit * magnification)
        monitor.progress(0.6)
        if frame:
            straight = shape if target.is_tile else frame.shape_for(shape)
            ready = _straightened(ready, frame, magnified(straight))
        if frame and not frame.is_straight:
            found = {LATTICE: "pattern", ROWS: "rows", PLANKS: "rows"}.get(frame.rectification.kind, "slant")
            monitor.note(f"The {role} was straightened by its {found}; Straighten turns that off.")
        if cutout.swatches is not None:
            ready.parts["color"] = snapped(ready.parts["color"], cutout.swatches)
        usable = _without(ready.usable, reading.creases)
        if not usable.any():
            raise InputError(_ALL_MASKED)
        if ready.pattern and not ready.pattern.shows_all_phases(usable, ready.wraps):
            ready = replace(ready, pattern=None)
        return replace(ready, usable=usable, joints=reading.joints)
