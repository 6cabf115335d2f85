"""What is known of an image file before it is decoded."""

import mmap
from dataclasses import dataclass
from typing import TypeAlias

from ....core.arrays import Size

Data: TypeAlias = bytes | mmap.mmap


@dataclass(frozen=True)
class Header:
    format: str = ""
    size: Size = (0, 0)  # as stored; zero if unknown
    is_linear: bool = False  # Blender decodes it to linear light
    is_premultiplied: bool = False
    orientation: int = 1  # as EXIF numbers it
    focal_length: float = 0  # in millimetres, as for 35 mm film; 0 if unknown
    profile: bytes = b""  # ICC
    space: str = ""  # named in place of a profile: one of the three below
    chromaticities: tuple[float, ...] = ()  # x and y of red, green, blue and white
    is_multipart: bool = False
    is_foreign: bool = False  # most releases of Blender cannot read the format


# The last two are the Color Interop Forum's names, which EXR files carry.
ADOBE_RGB, LINEAR_REC709, DATA = "adobe_rgb", "lin_rec709_scene", "data"


class DamagedError(Exception):
    """The file ends early, or contradicts itself."""


def require_length(data: Data, length: int) -> None:
    if len(data) < length:
        raise DamagedError
