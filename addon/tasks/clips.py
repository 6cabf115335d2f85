"""Longer loops from a short movie or sound. Blender reads those, so these tasks need bpy when they run."""

from dataclasses import dataclass
from pathlib import Path

from ... import core
from ...core.jobs.movie import MovieSettings
from ...core.jobs.sound import SoundSettings
from ...core.monitor import Monitor
from ...core.settings import Choice, Settings, setting
from ..files.staging import write_whole
from ..files.wav import encode_wav
from .base import Input, Request, Task
from .output import FolderSettings, Product
from .sequence import SequenceSettings, write_sequence

_SOUND_PLACES = (
    Choice("none", "Sound Only", "Only add the sound to this file"),
    Choice("sequencer", "Sequencer", "Add a strip at the scene's first frame"),
    Choice("speaker", "Speaker", "Add a speaker at the 3D cursor"),
)


@dataclass(frozen=True)
class ClipSize(Settings):
    own_size: bool = setting(
        True, "Clip's Size", "Make frames as large as the clip's, whatever the width and height"
    )


@dataclass(frozen=True)
class Duration(Settings):
    seconds: float = setting(20.0, "Seconds", "Length of the loop", limits=(0.01, 1200))


@dataclass(frozen=True)
class SoundPlace(Settings):
    place: str = setting("none", "Put In", "Where the sound is used", choices=_SOUND_PLACES)


def _movie(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    from ..media.clips import read_clip

    clip, *others = (read_clip(Path(picture.path), monitor) for picture in request.pictures.values())
    arguments = request.core_arguments(MovieSettings, monitor.part(0.1, 0.97))
    if request.values["own_size"]:
        arguments["size"] = None
    return write_sequence(
        core.synthesize_movie(clip, second=next(iter(others), None), **arguments), request, folder, monitor
    )


def _sound(request: Request, folder: Path, monitor: Monitor) -> list[Product]:
    from ..media.clips import read_sound

    samples, rate = read_sound(Path(request.pictures["sound"].path), monitor)
    made = core.synthesize_sound(
        samples, round(request.values["seconds"] * rate), **request.core_arguments(SoundSettings, monitor)
    )
    write_whole(folder / "sound.wav", encode_wav(made, rate))
    return [Product("sound.wav", "", "NONE", role="sound")]


MOVIE = Task(
    "movie",
    "Longer Movie",
    "Make a loop of any length from a short clip",
    (MovieSettings, ClipSize, SequenceSettings),
    (
        Input("clip", "Clip", "A movie, an image sequence or a folder of frames", kind="clip"),
        Input(
            "second_clip", "Second Clip", "A clip to mix with the first", "Extras", optional=True, kind="clip"
        ),
    ),
    _movie,
    scene=FolderSettings,
)
SOUND = Task(
    "sound",
    "Longer Sound",
    "Make a loop of any length from a short recording",
    (SoundSettings, Duration),
    (Input("sound", "Sound", "A recording of something steady, such as rain", kind="sound"),),
    _sound,
    scene=SoundPlace,
    ending=".wav",
)
