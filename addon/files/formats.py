"""The image formats that a command can write, and the endings of those that are read."""

import math
from dataclasses import dataclass

from ...core.errors import InputError

_SMALLEST_MOVIE = 4  # pixels a side, below which Blender renders nothing


@dataclass(frozen=True)
class ImageFormat:
    name: str  # Blender's
    depths: tuple[str, ...]
    largest_side: float = math.inf
    has_alpha: bool = True

    def require_size(self, width: int, height: int) -> None:
        if max(width, height) > self.largest_side:
            raise InputError(
                f"A {self.name} file holds at most {self.largest_side} pixels each way, "
                f"not {width}x{height}: write a PNG."
            )


FORMATS = {
    ".png": ImageFormat("PNG", ("8", "16")),
    ".exr": ImageFormat("OPEN_EXR", ("32",)),
    ".tif": ImageFormat("TIFF", ("8", "16", "32")),
    ".tiff": ImageFormat("TIFF", ("8", "16", "32")),
    ".jpg": ImageFormat("JPEG", ("8",), 65500, has_alpha=False),
    ".jpeg": ImageFormat("JPEG", ("8",), 65500, has_alpha=False),
    ".tga": ImageFormat("TARGA", ("8",), 65535),
    ".webp": ImageFormat("WEBP", ("8",), 16383),
}
# Best first.
IMAGE_ENDINGS = (
    ".exr",
    ".png",
    ".tif",
    ".tiff",
    ".psd",
    ".tga",
    ".dpx",
    ".hdr",
    ".bmp",
    ".webp",
    ".jpg",
    ".jpeg",
    ".dds",
)


def require_movie_size(width: int, height: int) -> None:
    if min(width, height) < _SMALLEST_MOVIE:
        raise InputError(f"An MP4 needs at least {_SMALLEST_MOVIE} pixels each way, not {width}x{height}.")
