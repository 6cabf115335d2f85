"""The commonest files without Blender, which takes a second to start. It needs Pillow, which pip installs."""

import importlib
import os
from pathlib import Path
from typing import Any

import numpy as np

from .headers.reading import file_header
from .names import shown_name
from .picture import SRGB, Picture

_MOST_PIXELS = 80_000_000  # Pillow warns of more
_PNG_DEPTH = 24  # the byte that holds it


def read_plain(path: Path) -> Picture | None:
    """Return a JPEG or a PNG of up to 8 bits, with the values that Blender would give. None for all else."""
    if not path.is_file() or "OCIO" in os.environ:
        return None
    header = file_header(path)
    if header.format not in ("JPEG", "PNG") or header.size[0] * header.size[1] > _MOST_PIXELS:
        return None
    try:
        pillow: Any = importlib.import_module("PIL.Image")
        with path.open("rb") as file:
            is_deep = header.format == "PNG" and file.read(_PNG_DEPTH + 1)[-1] > 8
        with pillow.open(path) as image:
            if is_deep or image.mode == "CMYK":
                return None
            mode = "RGBA" if image.mode.endswith("A") or "transparency" in image.info else "RGB"
            pixels = np.asarray(image if image.mode == mode else image.convert(mode))
    except (ImportError, OSError, SyntaxError, ValueError):
        return None
    if pixels[..., 3:].min(initial=255) < 255:  # Only opaque pictures are held as bytes.
        pixels = pixels / np.float32(255)
    pixels = pixels[::-1, :, :3] if pixels.dtype == np.uint8 else pixels[::-1]
    return Picture(SRGB, False, 8, "STRAIGHT", shown_name(path), pixels, header.orientation).described_by(
        header
    )
