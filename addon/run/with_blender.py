"""Running a request for which Blender must decode clips and sounds, encode frames, or render."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ...core.monitor import Monitor
from ...core.settings.spec import Settings
from ..export.assets import write_asset
from ..export.maps import write_maps
from ..files.product import Product
from ..files.recordings import Clip, Recording, Sound
from ..files.sequence import MOVIE_FILE
from ..files.snapshot import Snapshot
from ..media.clips import read_clip, read_sound
from ..media.movies import write_movie
from ..tasks import TASKS
from ..tasks.materials import EXPORT, MATERIAL, SAVE_ASSET
from ..tasks.request import Loaded, Request
from ..tasks.sequence import SequenceSettings

_OF_MATERIALS: dict[str, Callable[..., list[Product]]] = {EXPORT: write_maps, SAVE_ASSET: write_asset}


def _decoded(item: Loaded, monitor: Monitor) -> Loaded:
    if not isinstance(item, Recording):
        return item
    if item.kind == "clip":
        return Clip(item.name, read_clip(Path(item.path), monitor))
    return Sound(item.name, *read_sound(Path(item.path), monitor))


def run_with_blender(request: Request[Settings], folder: Path, monitor: Monitor) -> list[Product]:
    if isinstance(snapshot := request.inputs.get(MATERIAL), Snapshot):
        return _OF_MATERIALS[request.task](snapshot, request.settings, folder, monitor)
    inputs = {key: _decoded(item, monitor) for key, item in request.inputs.items()}
    products = TASKS[request.task].run(replace(request, inputs=inputs), folder, monitor)
    if isinstance(request.settings, SequenceSettings) and request.settings.mp4:
        write_movie(sorted(folder.glob("frame_*")), folder / MOVIE_FILE, request.settings.fps)
    return products
