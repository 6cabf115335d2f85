"""The image formats that a command can write, and the endings of those that are read."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ImageFormat:
    name: str  # Blender's
    depths: tuple[str, ...]


FORMATS = {
    ".png": ImageFormat("PNG", ("8", "16")),
    ".exr": ImageFormat("OPEN_EXR", ("32",)),
    ".tif": ImageFormat("TIFF", ("8", "16", "32")),
    ".tiff": ImageFormat("TIFF", ("8", "16", "32")),
    ".jpg": ImageFormat("JPEG", ("8",)),
    ".jpeg": ImageFormat("JPEG", ("8",)),
    ".tga": ImageFormat("TARGA", ("8",)),
    ".webp": ImageFormat("WEBP", ("8",)),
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
