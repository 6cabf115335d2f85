"""The image formats that a command can write."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ImageFormat:
    name: str  # Blender's
    depths: tuple[str, ...]


FORMATS = {
    ".png": ImageFormat("PNG", ("8", "16")),
    ".exr": ImageFormat("OPEN_EXR", ("32",)),
    ".tif": ImageFormat("TIFF", ("8", "16")),
    ".tiff": ImageFormat("TIFF", ("8", "16")),
    ".jpg": ImageFormat("JPEG", ("8",)),
    ".jpeg": ImageFormat("JPEG", ("8",)),
    ".tga": ImageFormat("TARGA", ("8",)),
    ".webp": ImageFormat("WEBP", ("8",)),
}
