"""From a photo as it was taken to the part of it that is learned."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..arrays import Planes, Shape
from ..errors import InputError
from ..monitor import Monitor
from ..settings import Choice, Settings, setting
from ..transforms.color import luminance
from ..transforms.fourier import resize
from ..transforms.lighting import evenly_lit, is_unevenly_lit
from ..transforms.sampling import block_mean, spread

SMALLEST_SIDE = 16
_TRIM: dict[str, Any] = {"limits": (0, 0.99), "unit": "factor", "section": "Photo"}

LIGHTINGS = (
    Choice("auto", "Auto", "Even out the light if the photo shows a clear ramp or vignette"),
    Choice("even", "Even Out", "Divide out all broad changes of light and colour"),
    Choice("keep", "Keep", "Broad changes are part of the texture"),
)
NORMAL_CONVENTIONS = (
    Choice("auto", "Auto", "Tell from the map itself"),
    Choice("opengl", "OpenGL", "Green is up, as in Blender"),
    Choice("directx", "DirectX", "Green is down"),
)


@dataclass(frozen=True)
class PhotoSettings(Settings):
    most_pixels: ClassVar[int] = 2048**2

    crop_left: float = setting(0.0, "Crop Left", "Share of the photo to leave out on the left", **_TRIM)
    crop_right: float = setting(0.0, "Right", "Share of the photo to leave out on the right", **_TRIM)
    crop_top: float = setting(0.0, "Top", "Share of the photo to leave out at the top", **_TRIM)
    crop_bottom: float = setting(0.0, "Bottom", "Share of the photo to leave out at the bottom", **_TRIM)
    scale: float = setting(
        1.0,
        "Scale",
        "Above 1, the photo's features come out larger",
        limits=(0.05, 8),
        section="Photo",
    )
    lighting: str = setting(
        "auto", "Lighting", "What to do about uneven light", choices=LIGHTINGS, section="Photo"
    )
    normals: str = setting(
        "auto",
        "Normals",
        "Which way the green of a normal map points",
        choices=NORMAL_CONVENTIONS,
        section="Maps",
    )


def require_size(shape: Shape, role: str) -> None:
    height, width = shape
    if min(height, width) < SMALLEST_SIDE:
        raise InputError(
            f"The {role} is too small at {width}x{height}: it needs at least {SMALLEST_SIDE} pixels each way."
        )


def cropped(planes: Planes, settings: PhotoSettings, role: str) -> Planes:
    height, width = planes.shape[1:]
    require_size((height, width), role)
    rows = slice(round(height * settings.crop_top), round(height * (1 - settings.crop_bottom)))
    kept = planes[:, rows, round(width * settings.crop_left) : round(width * (1 - settings.crop_right))]
    require_size(kept.shape[1:], f"cropped {role}")
    return kept


def mended(planes: Planes, role: str, monitor: Monitor) -> Planes:
    """Replace what is no part of the picture: pixels that are not numbers, and colour under transparency."""
    known = np.isfinite(planes).all(0)
    if not known.any():
        raise InputError(f"The {role} holds only NaN or infinite pixels: pick another.")
    if not known.all():
        monitor.note(f"Filled in {(~known).sum()} NaN or infinite pixels of the {role}.")
        planes = spread(np.where(known, planes, np.float32(0)), known.astype(np.float32))
    if len(planes) in (2, 4):
        visible = planes[-1] > 0
        if not visible.any():
            raise InputError(f"The {role} is wholly transparent: pick another, or drop its alpha.")
        planes[:-1] = spread(planes[:-1], visible.astype(np.float32))
    return planes


def rescaled(planes: Planes, settings: PhotoSettings, role: str, monitor: Monitor) -> Planes:
    """A large photo is first shrunk by a whole factor, and the scale applies to that."""
    height, width = planes.shape[1:]
    factor = min(
        math.ceil(math.sqrt(height * width / settings.most_pixels)), min(height, width) // SMALLEST_SIDE
    )
    if factor > 1:
        monitor.note(f"The {role} is large, so it is read at 1/{factor} of its size; Scale changes that.")
    wanted = settings.scale / factor
    kept = min(
        1, math.sqrt(1.01 * settings.most_pixels / (height * width)) / wanted
    )  # enlarging keeps the middle
    top, left = (int(side * (1 - kept) / 2) for side in (height, width))
    planes = planes[:, top : height - top, left : width - left]
    shape = tuple(int(side * wanted + 1e-6) for side in planes.shape[1:])
    require_size(shape, f"scaled {role}")
    if (whole := int(1 / wanted + 1e-6)) > 1:
        planes = block_mean(planes, whole)
    return planes if planes.shape[1:] == shape else np.array([resize(plane, shape) for plane in planes])


def relit(colors: Planes, lighting: str, role: str, monitor: Monitor) -> Planes:
    if lighting == "keep" or (lighting == "auto" and not is_unevenly_lit(luminance(colors))):
        return colors
    if lighting == "auto":
        monitor.note(f"The light on the {role} was uneven and has been evened out; Lighting changes that.")
    count = 3 if len(colors) > 2 else 1
    return np.concatenate([evenly_lit(colors[:count]), colors[count:]])
