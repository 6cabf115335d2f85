"""What is known of an image file before it is decoded."""

import mmap
from dataclasses import dataclass
from typing import TypeAlias

from ....core.arrays import Size

Data: TypeAlias = bytes | mmap.mmap
Cicp: TypeAlias = tuple[int, int]  # primaries and curve, as ITU-T H.273 numbers them
UNSPECIFIED = 2


@dataclass(frozen=True)
class Header:
    format: str = ""
    size: Size = (0, 0)  # as stored; zero if unknown
    is_linear: bool = False  # Blender decodes it to linear light
    alpha_mode: str = "STRAIGHT"  # or PREMUL, or NONE if a fourth channel means something else
    orientation: int = 1  # as EXIF numbers it
    focal_length: float = 0  # in millimetres, as for 35 mm film; 0 if unknown
    cicp: Cicp | None = None
    is_narrow: bool = False  # Black is stored as 16 and white as 235, as in video.
    space: str = ""  # the Color Interop Forum's name
    profile: bytes = b""  # ICC
    gamma: float = 0  # the power that gives linear light; 0 if unknown
    chromaticities: tuple[float, ...] = ()  # x and y of red, green, blue and white
    is_multipart: bool = False
    is_foreign: bool = False  # most releases of Blender cannot read the format


ADOBE_RGB, ACES, LINEAR_REC709, DATA = "g22_adobergb_scene", "lin_ap0_scene", "lin_rec709_scene", "data"


class DamagedError(Exception):
    """The file ends early, or contradicts itself."""


def require_length(data: Data, length: int) -> None:
    if len(data) < length:
        raise DamagedError
