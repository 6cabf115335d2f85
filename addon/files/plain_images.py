"""The commonest files without Blender, which takes a second to start. It needs Pillow, which pip installs."""

import importlib
import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from .headers.reading import file_header
from .names import shown_name
from .picture import SRGB, Picture

_MOST_PIXELS = 80_000_000  # Pillow warns of more
_PNG_DEPTH = 24  # the byte that holds it
_MAY_BE_DATA = re.compile("non.?colou?r|raw|data", re.IGNORECASE)  # Blender guesses by the name too


def read_plain(path: Path) -> Picture | None:
    """An opaque 8-bit JPEG or PNG, with the values that Blender would give. None for all else."""
    if not path.is_file() or "OCIO" in os.environ or _MAY_BE_DATA.search(path.name):
        return None
    header = file_header(path)
    if (
        header.format not in ("JPEG", "PNG")
        or header.is_linear
        or header.size[0] * header.size[1] > _MOST_PIXELS
    ):
        return None
    try:
        pillow: Any = importlib.import_module("PIL.Image")
        with path.open("rb") as file:
            is_deep = header.format == "PNG" and file.read(_PNG_DEPTH + 1)[-1] != 8
        with pillow.open(path) as image:
            if is_deep or image.mode not in ("RGB", "L") or "transparency" in image.info:
                return None
            pixels = np.asarray(image if image.mode == "RGB" else image.convert("RGB"))
    except (ImportError, OSError, SyntaxError, ValueError):
        return None
    return Picture(
        SRGB, False, 8, "STRAIGHT", shown_name(path), pixels[::-1], header.orientation
    ).described_by(header)
