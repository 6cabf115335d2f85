"""Frames streamed to a folder, and what can be made of them on the way."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...core.arrays import Image
from ...core.inputs.maps import NEUTRAL, Texture
from ...core.monitor import Monitor
from ...core.settings import setting
from ...core.transforms.resizing import resize_fourier
from ..files.staging import write_whole
from .base import Request
from .output import FileSettings, Product
from .writer import Writer

MOVIE = "movie.mp4"
_SUBFOLDERS = "|".join([*NEUTRAL, "flow"])
_OUR_FILES = re.compile(
    rf"(({_SUBFOLDERS})/)?((frame|flow)_\d{{4}}|flipbook_\d+x\d+)\.(png|exr)|movie\.mp4|recipe\.json"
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
            shrunk = np.clip(resize_fourier(plane, self._cell), plane.min(), plane.max())
            self.sheet[top : top + self._cell[0], left : left + self._cell[1], channel] = shrunk


def write_sequence(
    frames: Iterable[Texture], request: Request, folder: Path, monitor: Monitor
) -> list[Product]:
    """The first map's frames go in the folder itself, and each other map's in a folder named after it."""
    settings, writer = SequenceSettings(**request.pick(SequenceSettings)), Writer(request)
    count, products = request.values["frames"], {}
    flipbooks: dict[str, Flipbook] = {}
    for number, frame in enumerate(frames):
        maps = writer.maps(frame)
        places = {role: folder / role if index else folder for index, role in enumerate(maps)}
        for role, image in maps.items():
            places[role].mkdir(exist_ok=True)
            product = writer.write(role, image, places[role], f"frame_{number + 1:04d}")
            if number == 0:
                products[role] = replace(
                    product, file=str((places[role] / product.file).relative_to(folder)), frames=count
                )
                flipbooks |= {role: Flipbook(count, image)} if settings.flipbook else {}
            if flipbooks:
                flipbooks[role].add(number, image)
        shown = next(iter(maps.values()))
        monitor.preview(shown.view)
    write_whole(folder / "recipe.json", request.recipe.encode())
    for role, flipbook in flipbooks.items():
        writer.write(role, flipbook.sheet, places[role], f"flipbook_{flipbook.columns}x{flipbook.rows}")
    if settings.mp4:
        from ..media.movies import write_movie  # needs bpy

        write_movie(
            sorted(folder.glob("frame_*")), folder / MOVIE, (shown.shape[1], shown.shape[0]), settings.fps
        )
    return list(products.values())
