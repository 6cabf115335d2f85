"""Reading movies, folders of frames and sounds."""

import importlib
from collections.abc import Iterable
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ...core.arrays import Array, Image
from ...core.errors import InputError
from ...core.inputs.clips import MOST_SAMPLES
from ...core.inputs.images import channels_like, common_channels
from ...core.monitor import Monitor
from ...core.transforms.blocks import block_mean
from ..files.colors import clip_in_srgb, declared_colors
from ..files.frames import is_frames, numbered_frames
from ..files.headers.header import Header
from ..files.headers.reading import mapped
from ..files.movies import movie_header
from ..files.names import shown_name
from ..files.wav import read_wav
from .image_files import read_file
from .movies import decoded_frames
from .quiet import blender_silenced
from .scenes import blender_path

_MOST_FRAMES, _MOST_FRAME_PIXELS = 128, 720**2


def _stacked(images: Iterable[Image], name: str, monitor: Monitor) -> Array:
    frames = []
    for image in islice(images, _MOST_FRAMES + 1):
        planes = image.transpose(2, 0, 1)
        factor = int(np.ceil(np.sqrt(planes[0].size / _MOST_FRAME_PIXELS)))
        frames.append(block_mean(planes, factor))
    if not frames:
        raise InputError(f"{name} holds no numbered frames.")
    if len(frames) > _MOST_FRAMES:
        frames.pop()
        monitor.note(f"The clip is long, so only its first {_MOST_FRAMES} frames are read.")
    if len({frame.shape[1:] for frame in frames}) > 1:
        raise InputError(f"The frames of {name} differ in size: give them one size.")
    if factor > 1:
        monitor.note(f"The clip is larger than 720x720, so it is read at 1/{factor} of its size.")
    channels = common_channels(map(len, frames))
    return np.array([channels_like(frame, channels).transpose(1, 2, 0) for frame in frames])


def read_clip(path: Path, monitor: Monitor) -> Array:
    """(time, height, width, channels), from a movie, a folder of frames, or one frame of a sequence."""
    if is_frames(path):
        return _stacked(
            (read_file(file).decoded() for file in numbered_frames(path)), shown_name(path), monitor
        )
    with mapped(path) as data:
        header = movie_header(data)
    colors, warning = declared_colors(Header(cicp=header.cicp), shown_name(path))
    if warning:
        monitor.warn(warning)
    with closing(decoded_frames(path, header, _MOST_FRAMES + 1)) as frames:
        return clip_in_srgb(_stacked(frames, shown_name(path), monitor), colors)


def read_sound(path: Path, monitor: Monitor) -> tuple[Array, int]:
    """Samples and their rate."""
    found = read_wav(path, MOST_SAMPLES + 1)
    if found is None:
        try:
            aud: Any = importlib.import_module("aud")
        except ImportError:
            raise InputError(
                f"This build of Blender has no audio module: save {path.name} as a WAV without compression."
            ) from None
        try:
            with blender_silenced():
                sound = aud.Sound(blender_path(path))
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
