"""How a photo is to be read, and the first steps of that."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..arrays import Planes, Shape
from ..errors import InputError
from ..monitor import Monitor
from ..settings import Choice, Settings, setting
from ..transforms.areas import spread
from .sizing import SMALLEST_SIDE
from .straightening.corners import corners_as_text

_TRIM: dict[str, Any] = {"limits": (0, 0.99), "unit": "factor", "section": "Crop"}

LIGHTINGS = (
    Choice("auto", "Auto", "Even out the light if the photo shows a ramp, vignette, flash or soft shadow"),
    Choice("even", "Even Out", "Divide out all broad changes of light and colour"),
    Choice("keep", "Keep", "Broad changes are part of the texture"),
)
STRAYS = (
    Choice("auto", "Auto", "Leave them out, unless you have cropped or masked the photo"),
    Choice("remove", "Leave Out", "Always look for them"),
    Choice("keep", "Keep", "All of the photo is the surface"),
)
NORMAL_CONVENTIONS = (
    Choice("auto", "Auto", "Tell from the map itself"),
    Choice("opengl", "OpenGL", "Green is up, as in Blender"),
    Choice("directx", "DirectX", "Green is down"),
)


@dataclass(frozen=True)
class CornerSettings(Settings):
    corners: str = setting(
        "",
        "Corners",
        "A rectangle of the surface: four x,y shares of the photo, clockwise from the top left",
        section="Corners",
        as_text=corners_as_text,
    )


@dataclass(frozen=True)
class PhotoSettings(CornerSettings):
    most_pixels: ClassVar[int] = 2048**2

    crop_left: float = setting(0.0, "Crop Left", "Share of the photo to leave out on the left", **_TRIM)
    crop_right: float = setting(0.0, "Right", "Share of the photo to leave out on the right", **_TRIM)
    crop_top: float = setting(0.0, "Top", "Share of the photo to leave out at the top", **_TRIM)
    crop_bottom: float = setting(0.0, "Bottom", "Share of the photo to leave out at the bottom", **_TRIM)
    straighten: bool = setting(
        True,
        "Straighten",
        "Find the photo's pattern or slant, and show the surface square on",
        section="Photo",
    )
    lighting: str = setting(
        "auto", "Lighting", "What to do about uneven light", choices=LIGHTINGS, section="Photo"
    )
    evenness: float = setting(
        0.5,
        "Evenness",
        "From 0, all broad light and shade is kept, to 1, even the surface's own blotches go",
        limits=(0, 1),
        unit="factor",
        section="Photo",
        when=("lighting", "auto"),
    )
    strays: str = setting(
        "auto",
        "Strays",
        "What to do about glare, foreign objects and blurred areas",
        choices=STRAYS,
        section="Photo",
    )
    keep_palette: bool = setting(
        True, "Keep Palette", "A photo with only a few colours gives a result with no others", section="Photo"
    )
    scale: float = setting(
        1.0,
        "Scale",
        "Above 1, the photo's features come out larger",
        limits=(0.05, 8),
        section="Photo",
        when=("auto_scale", "false"),
    )
    normals: str = setting(
        "auto",
        "Normals",
        "Which way the green of a normal map points",
        choices=NORMAL_CONVENTIONS,
        section="Maps",
    )

    @property
    def is_cropped(self) -> bool:
        return any((self.corners, self.crop_left, self.crop_right, self.crop_top, self.crop_bottom))


@dataclass(frozen=True)
class FittedPhotoSettings(PhotoSettings):
    """For jobs that make a tile of a chosen size."""

    auto_scale: bool = setting(
        True,
        "Fit to Tile",
        "Shrink a large photo so that the tile shows most of it; giving a scale turns this off",
        section="Photo",
        off_with="scale",
    )

    def tile_to_fit(self, shape: Shape) -> Shape | None:
        return shape if self.auto_scale else None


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
