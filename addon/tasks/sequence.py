"""Frames streamed to a folder, and what can be made of them on the way."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ...core.inputs.maps import Texture
from ...core.monitor import Monitor
from ...core.settings.canvas import Canvas, FrameRate
from ...core.settings.spec import setting
from ...core.transforms.thumbnail import thumbnail
from ..files.flipbook import Flipbook
from ..files.formats import require_movie_size
from ..files.product import Product
from ..files.staging import write_whole
from .request import Request
from .settings import FileSettings
from .writer import Writer


@dataclass(frozen=True)
class SequenceSettings(FileSettings, FrameRate):
    mp4: bool = setting(False, "MP4", "Also write the frames as a movie", section="Output")
    flipbook: bool = setting(
        False, "Flipbook", "Also write all frames on one sheet, for game engines", section="Output"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.mp4 and isinstance(self, Canvas) and not getattr(self, "own_size", False):
            require_movie_size(*self.result_size)


def write_sequence(
    frames: Iterable[Texture], count: int, request: Request[SequenceSettings], folder: Path, monitor: Monitor
) -> list[Product]:
    """The first map's frames go in the folder itself, and each other map's in a folder named after it."""
    writer = Writer(request)
    products: list[Product] = []
    flipbooks: dict[str, Flipbook] = {}
    for number, frame in enumerate(frames):
        maps = writer.maps(frame)
        first_role = next(iter(maps))
        places = {role: folder if role == first_role else folder / role for role in maps}
        for role, place in places.items():
            place.mkdir(exist_ok=True)
            product = writer.write(maps, role, place, f"frame_{number + 1:04d}")
            if number == 0:
                products.append(
                    replace(product, file=str((place / product.file).relative_to(folder)), frames=count)
                )
        if number == 0 and request.settings.flipbook:
            flipbooks = {role: Flipbook(count, image) for role, image in maps.items()}
        for role, flipbook in flipbooks.items():
            flipbook.add(number, maps[role])
        monitor.preview(partial(thumbnail, maps[first_role]))
    for note in flipbooks[first_role].notes if flipbooks else ():
        monitor.note(note)
    write_whole(folder / "recipe.json", request.recipe.encode())
    for role, flipbook in flipbooks.items():
        writer.encoding(role).write(
            flipbook.sheet, places[role], f"flipbook_{flipbook.columns}x{flipbook.rows}"
        )
    return products
