"""What is wrong with a photo: strays to leave out, and light to even out."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Plane, Planes
from ..monitor import Monitor
from ..settings.photo import PhotoSettings
from ..transforms.blocks import block_mean, enlarged
from .lighting import Light, has_ramp, mottle
from .sizing import whole_factor
from .strays import find_strays
from .survey import Survey

_SURVEYED_PIXELS = 2048**2
_SMALLEST_LIT, _SMALLEST_SEARCHED = 128, 256  # in less, light and strays cannot be told from the texture
_CAMERA_SIDE = 600
_FAINT_LIGHT, _PLAIN_LIGHT = 0.015, 0.09  # root mean square logarithms
_BEYOND_TEXTURE = 2.2  # times the texture's own mottle


@dataclass(frozen=True)
class Findings:
    cell: int  # pixels of the photo for each value below
    surface: Plane  # 1 where it shows the surface
    light: Light | None


def has_texture_size(shape: tuple[int, ...]) -> bool:
    """No camera gives sides that are both powers of two."""
    return not any(side & (side - 1) for side in shape)


def looks_like_snapshot(shape: tuple[int, ...]) -> bool:
    """A small crop was chosen with care."""
    return min(shape) >= _CAMERA_SIDE and not has_texture_size(shape)


def _survey(colors: Planes, layered_axis: int | None) -> tuple[Survey, int]:
    """Also returns the side of its cells in the photo."""
    factor = whole_factor(colors.shape[1:], _SURVEYED_PIXELS)
    survey = Survey.of(block_mean(colors, factor) if factor > 1 else colors)
    return survey if layered_axis is None else survey.levelled(layered_axis), survey.cell * factor


def _surface(survey: Survey, is_snapshot: bool, role: str, monitor: Monitor) -> Plane:
    found = find_strays(survey, is_snapshot)
    left_out = np.any([np.zeros(survey.fine.shape, bool), *found.values()], 0)
    if found:
        share = max(1, round(100 * left_out.mean()))
        names = " and ".join(found)
        monitor.note(f"Left out {names}, {share}% of the {role}; a crop or a mask overrules that.")
    return (~left_out).astype(np.float32)


def _light(survey: Survey, weight: Plane, settings: PhotoSettings, is_snapshot: bool) -> Light | None:
    if settings.lighting == "even":
        return Light.estimate(survey, weight, 1)
    light = Light.estimate(survey, weight, settings.evenness)
    if light.strength <= _FAINT_LIGHT:
        return None
    is_wanted = is_snapshot or settings.evenness > PhotoSettings.evenness
    is_plain = light.strength > max(_PLAIN_LIGHT, _BEYOND_TEXTURE * mottle(survey))
    return light if is_wanted or is_plain or has_ramp(survey, weight) else None


def examine(
    colors: Planes,
    masked: Array | None,
    is_snapshot: bool,
    layered_axis: int | None,
    settings: PhotoSettings,
    role: str,
    monitor: Monitor,
) -> Findings | None:
    """As far as the settings ask. A picture that is no snapshot is changed only for a plain fault."""
    side = min(colors.shape[1:])
    is_overruled = masked is not None or settings.is_cropped
    seeks_strays = {"remove": True, "keep": False, "auto": side >= _SMALLEST_SEARCHED and not is_overruled}
    seeks_light = {"even": True, "keep": False, "auto": side >= _SMALLEST_LIT}
    if not seeks_strays[settings.strays] and not seeks_light[settings.lighting]:
        return None
    survey, cell = _survey(colors, layered_axis)
    surface = np.ones_like(survey.fine)
    if seeks_strays[settings.strays]:
        surface = _surface(survey, is_snapshot or settings.strays == "remove", role, monitor)
    weight = surface
    if masked is not None:
        known = surface * block_mean((~masked).astype(np.float32), cell)[: len(surface), : surface.shape[1]]
        weight = known if known.any() else surface
    light = _light(survey, weight, settings, is_snapshot) if seeks_light[settings.lighting] else None
    if light and settings.lighting == "auto":
        monitor.note(f"The light on the {role} was uneven and has been evened out; Lighting changes that.")
    return Findings(cell, surface, light)


def surface_of(colors: Planes, layered_axis: int | None) -> Array:
    """True where a picture shows neither glare nor a foreign object nor a blurred area."""
    shape = colors.shape[1:]
    if min(shape) < _SMALLEST_SEARCHED:
        return np.ones(shape, bool)
    survey, cell = _survey(colors, layered_axis)
    return enlarged(_surface(survey, looks_like_snapshot(shape), "photo", Monitor()), cell, shape) > 0.5
