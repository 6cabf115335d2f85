"""Reading movies, folders of frames and sounds."""

import importlib
import re
import tempfile
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.inputs.clips import MOST_SAMPLES
from ...core.inputs.images import channels_like, common_channels
from ...core.monitor import Monitor
from ...core.transforms.blocks import block_mean
from ..files.siblings import IMAGE_ENDINGS
from ..files.wav import read_wav
from .images import read_file
from .movies import extract_frames
from .quiet import blender_silenced

_MOST_FRAMES, _MOST_FRAME_PIXELS = 128, 720**2


def _numbered_frames(path: Path) -> list[Path]:
    """The longest run of numbered images in a folder, or the run that one image belongs to."""
    runs: dict[tuple[str, ...], list[tuple[int, Path]]] = {}
    for file in sorted((path if path.is_dir() else path.parent).iterdir()):
        match = re.fullmatch(r"(.*?)(\d+)(\D*)", file.stem)
        if match and file.suffix.lower() in IMAGE_ENDINGS and not file.name.startswith("."):
            runs.setdefault((match[1], match[3], file.suffix), []).append((int(match[2]), file))
    found = [[file for _, file in sorted(run)] for run in runs.values()]
    return max(
        (run for run in found if path.is_dir() or path in run),
        key=len,
        default=[] if path.is_dir() else [path],
    )


def _stacked(files: list[Path], name: str, monitor: Monitor) -> Array:
    frames = []
    for file in files[:_MOST_FRAMES]:
        planes = read_file(file).decoded().transpose(2, 0, 1)
        factor = int(np.ceil(np.sqrt(planes[0].size / _MOST_FRAME_PIXELS)))
        frames.append(block_mean(planes, factor))
    if not frames:
        raise InputError(f"{name} holds no numbered frames.")
    if len({frame.shape[1:] for frame in frames}) > 1:
        raise InputError(f"The frames of {name} differ in size: give them one size.")
    if len(files) > _MOST_FRAMES:
        monitor.note(f"The clip is long, so only its first {_MOST_FRAMES} frames are read.")
    if factor > 1:
        monitor.note(f"The clip is larger than 720x720, so it is read at 1/{factor} of its size.")
    channels = common_channels(map(len, frames))
    return np.array([channels_like(frame, channels).transpose(1, 2, 0) for frame in frames])


def read_clip(path: Path, monitor: Monitor) -> Array:
    """(time, height, width, channels), from a movie, a folder of frames, or one frame of a sequence."""
    if path.is_dir() or path.suffix.lower() in IMAGE_ENDINGS:
        return _stacked(_numbered_frames(path), path.name, monitor)
    with tempfile.TemporaryDirectory(dir=bpy.app.tempdir or None) as folder:
        return _stacked(extract_frames(path, Path(folder), _MOST_FRAMES + 1), path.name, monitor)


def read_sound(path: Path, monitor: Monitor) -> tuple[Array, int]:
    """Samples and their rate."""
    found = read_wav(path, MOST_SAMPLES + 1)
    if found is None:
        try:
            aud: Any = importlib.import_module("aud")
        except ImportError:
            raise InputError(
                f"This build of Blender has no audio module and reads only WAV: convert {path.name}."
            ) from None
        try:
            with blender_silenced():
                sound = aud.Sound(str(path))
                rate = int(sound.specs[0])
                found = np.array(sound.limit(0, MOST_SAMPLES / rate + 1).data()), rate
        except aud.error:
            raise InputError(
                f"{path.name} is damaged or no sound that Blender can read: pick another."
            ) from None
    samples, rate = found
    if len(samples) > MOST_SAMPLES:
        monitor.note(f"The sound is long, so only its first {MOST_SAMPLES // rate} seconds are read.")
    return samples[:MOST_SAMPLES], rate
