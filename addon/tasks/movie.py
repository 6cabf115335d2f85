"""A longer loop from a short clip."""

from dataclasses import dataclass
from pathlib import Path

from ...core.arrays import Array
from ...core.jobs.movie import run_movie
from ...core.methods.movies import MovieSettings
from ...core.monitor import Monitor
from ...core.settings.spec import Settings, setting
from ..files.product import Product
from ..files.recordings import Clip
from .request import Request
from .sequence import SequenceSettings, write_sequence
from .task import Input, Result, Task


@dataclass(frozen=True)
class _ClipSize(Settings):
    own_size: bool = setting(
        True,
        "Clip's Resolution",
        "Make frames as large as the clip's, whatever resolution is set",
        implied_by=(("width", False), ("height", False)),
    )


@dataclass(frozen=True)
class _Settings(SequenceSettings, _ClipSize, MovieSettings):
    """The job's settings, and those about its files."""


def _frames_of(request: Request[_Settings], key: str) -> Array:
    clip = request.inputs[key]
    assert isinstance(clip, Clip)
    return clip.frames


def _run(request: Request[_Settings], folder: Path, monitor: Monitor) -> list[Product]:
    settings, clip = request.settings, _frames_of(request, "clip")
    second = _frames_of(request, "second_clip") if "second_clip" in request.inputs else None
    frames = run_movie(clip, second, settings.own_size, settings, monitor.part(0.1, 0.97))
    return write_sequence(frames, settings.frames, request, folder, monitor)


_CLIP = Input("clip", "Clip", "A movie, an image sequence or a folder of frames", kind="clip")
_SECOND = Input(
    "second_clip", "Second Clip", "A clip to mix with the first", "Extras", optional=True, kind="clip"
)
MOVIE = Task(
    "movie",
    "Longer Movie",
    "Make a loop of any length from a short clip",
    _Settings,
    (_CLIP, _SECOND),
    _run,
    Result.SEQUENCE,
    icon="FILE_MOVIE",
)
