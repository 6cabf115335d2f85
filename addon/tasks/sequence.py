"""Frames streamed to a folder, and what can be made of them on the way."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...core.arrays import Image
from ...core.monitor import Monitor
from ...core.settings import setting
from ...core.transforms.fourier import resample
from ..files.staging import write_whole
from .base import Request
from .output import Encoding, FileSettings, Product

MOVIE = "movie.mp4"
_OUR_FILES = re.compile(
    r"(\w+/)?(frame|flow)_\d{4}\.(png|exr)|flipbook_\d+x\d+\.(png|exr)|movie\.mp4|recipe\.json"
)
_FLIPBOOK_SIDE = 8192  # the largest texture that game engines take everywhere


@dataclass(frozen=True)
class SequenceSettings(FileSettings):
    mp4: bool = setting(False, "MP4", "Also write the frames as a movie", section="Output")
    fps: int = setting(24, "Frame Rate", "Frames per second of the MP4", limits=(1, 240), section="Output")
    flipbook: bool = setting(
        False, "Flipbook", "Also write all frames on one sheet, for game engines", section="Output"
    )


def sequence_files(folder: Path) -> list[Path]:
    """The files in a folder that a sequence consists of."""
    paths = [*folder.glob("*"), *folder.glob("*/*")] if folder.is_dir() else []
    return sorted(path for path in paths if _OUR_FILES.fullmatch(path.relative_to(folder).as_posix()))


class Flipbook:
    """Frames in rows from the top left, shrunk if the sheet would be too large."""

    def __init__(self, count: int, first: Image) -> None:
        side = math.ceil(math.sqrt(count))
        self.columns = next((n for n in range(side, 2 * side) if count % n == 0), side)
        self.rows = math.ceil(count / self.columns)
        height, width, channels = first.shape
        scale = min(1, _FLIPBOOK_SIDE / max(self.rows * height, self.columns * width))
        self._cell = max(1, int(height * scale)), max(1, int(width * scale))
        self.sheet = np.zeros((self.rows * self._cell[0], self.columns * self._cell[1], channels), np.float32)

    def add(self, number: int, frame: Image) -> None:
        top, left = np.multiply(divmod(number, self.columns), self._cell)
        for channel in range(frame.shape[2]):
            plane = frame[..., channel]
            shrunk = np.clip(resample(plane, self._cell), plane.min(), plane.max())
            self.sheet[top : top + self._cell[0], left : left + self._cell[1], channel] = shrunk


def write_sequence(
    frames: Iterable[Image], request: Request, encoding: Encoding, folder: Path, monitor: Monitor
) -> Product:
    settings, count = SequenceSettings(**request.pick(SequenceSettings)), request.values["frames"]
    products, flipbook = [], None
    for number, frame in enumerate(frames):
        products.append(encoding.write(frame, folder, f"frame_{number + 1:04d}"))
        monitor.preview(frame.view)
        if settings.flipbook:
            flipbook = flipbook or Flipbook(count, frame)
            flipbook.add(number, frame)
    write_whole(folder / "recipe.json", request.recipe.encode())
    if flipbook:
        encoding.write(flipbook.sheet, folder, f"flipbook_{flipbook.columns}x{flipbook.rows}")
    if settings.mp4:
        from ..media.movies import write_movie  # needs bpy

        paths = [folder / product.file for product in products]
        write_movie(paths, folder / MOVIE, (frame.shape[1], frame.shape[0]), settings.fps)
    return replace(products[0], frames=count)
