"""How a photo is to be read."""

from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar, Self

from ..arrays import Shape
from .canvas import LARGEST_SIDE, Seeded
from .corners import CornerSettings
from .spec import Choice, setting
from .tiling import TilingSettings

LIGHTINGS = (
    Choice("auto", "Auto", "Even out the light if the photo shows a ramp, vignette, flash or shadow"),
    Choice("even", "Full", "Divide out all broad changes of light and colour"),
    Choice("keep", "Off", "Broad changes are part of the texture"),
)
_STRAYS_HELP = "Leave out glare, foreign objects, blurred areas, edges of shadows and creases"
_LIGHTING_HELP = "Take uneven light out of the photo"
STRAYS = (
    Choice("auto", "Auto", "Look for them all; in a photo that you have cropped or masked, only creases"),
    Choice("remove", "Always", "Also in a photo that you have cropped or masked"),
    Choice("keep", "Off", "All of the photo is the surface"),
)
NORMAL_CONVENTIONS = (
    Choice("auto", "Auto", "Tell from the map itself"),
    Choice("opengl", "OpenGL", "Green is up, as in Blender"),
    Choice("directx", "DirectX", "Green is down"),
)
_photo_setting = partial(setting, section="Photo")


def _crop(label: str, where: str) -> float:
    help = f"Share of the photo to leave out {where}"
    return setting(0.0, label, help, limits=(0, 0.99), unit="factor", section="Crop")


@dataclass(frozen=True)
class PhotoSettings(CornerSettings):
    most_pixels: ClassVar[int] = 2048**2

    crop_left: float = _crop("Crop Left", "on the left")
    crop_right: float = _crop("Crop Right", "on the right")
    crop_top: float = _crop("Crop Top", "at the top")
    crop_bottom: float = _crop("Crop Bottom", "at the bottom")
    straighten: bool = _photo_setting(
        True, "Straighten", "Find the photo's pattern or slant, and show the surface square on"
    )
    lighting: str = _photo_setting("auto", "Even Lighting", _LIGHTING_HELP, choices=LIGHTINGS)
    evenness: float = _photo_setting(
        0.5,
        "Evenness",
        "From 0, all broad light and shade is kept, to 1, even the surface's own blotches go",
        limits=(0, 1),
        unit="factor",
        when=("lighting", "auto"),
    )
    strays: str = _photo_setting("auto", "Remove Blemishes", _STRAYS_HELP, choices=STRAYS)
    keep_palette: bool = _photo_setting(
        True, "Keep Palette", "A photo with only a few colours gives a result with no others"
    )
    scale: float = _photo_setting(
        1.0,
        "Zoom",
        "Above 1, the photo's features come out larger",
        limits=(0.05, 8),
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

    def uncropped(self) -> Self:
        """For a second photo."""
        return replace(self, corners="", crop_left=0.0, crop_right=0.0, crop_top=0.0, crop_bottom=0.0)

    def keeping_kinds(self) -> Self:
        """For a layout, since kinds of surface would be taken for light, strays or slant."""
        lighting = "even" if self.lighting == "even" else "keep"
        strays = "remove" if self.strays == "remove" else "keep"
        return replace(self, lighting=lighting, strays=strays, straighten=False)


@dataclass(frozen=True)
class FittedPhotoSettings(PhotoSettings):
    """For jobs that make a tile of a chosen size."""

    auto_scale: bool = _photo_setting(
        True,
        "Auto Zoom",
        "Shrink a large photo so that the tile shows most of it; giving a scale turns this off",
        implied_by=(("scale", False),),
    )

    def tile_to_fit(self, shape: Shape) -> Shape | None:
        return shape if self.auto_scale else None


@dataclass(frozen=True)
class TileableSettings(TilingSettings, PhotoSettings, Seeded):
    """The photo is kept, so by default nothing about it changes outside the band."""

    most_pixels = LARGEST_SIDE**2
    lighting: str = _photo_setting(
        "keep", "Even Lighting", _LIGHTING_HELP, choices=LIGHTINGS, stored_as="kept_lighting"
    )
    strays: str = _photo_setting(
        "keep", "Remove Blemishes", _STRAYS_HELP, choices=STRAYS, stored_as="kept_strays"
    )
    band: float = setting(
        0.15,
        "Edge Band",
        "How far in from the edges the photo may change, as a share of it",
        limits=(0.03, 0.3),
        unit="factor",
    )
