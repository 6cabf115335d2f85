"""A longer loop from a short recording."""

from dataclasses import dataclass
from pathlib import Path

from ...core.jobs.sound import run_sound
from ...core.monitor import Monitor
from ...core.settings.sound import SoundSettings
from ...core.settings.spec import setting
from ..files.product import Product
from ..files.recordings import Sound
from ..files.staging import write_whole
from ..files.wav import encode_wav
from .request import Request
from .task import Input, Result, Task


@dataclass(frozen=True)
class _Settings(SoundSettings):
    seconds: float = setting(20.0, "Seconds", "Length of the loop", limits=(0.01, 1200))


def _run(request: Request[_Settings], folder: Path, monitor: Monitor) -> list[Product]:
    sound = request.inputs["sound"]
    assert isinstance(sound, Sound)
    made = run_sound(sound.samples, round(request.settings.seconds * sound.rate), request.settings, monitor)
    write_whole(folder / "sound.wav", encode_wav(made, sound.rate))
    return [Product("sound.wav", "", "NONE", role="sound")]


SOUND = Task(
    "sound",
    "Longer Sound",
    "Make a loop of any length from a short recording",
    _Settings,
    (Input("sound", "Sound", "A recording of something steady, such as rain", kind="sound"),),
    _run,
    Result.SOUND,
    icon="FILE_SOUND",
)
