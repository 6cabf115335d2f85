"""Clips and sounds. Blender decodes them, which takes long, so a request first holds only their paths."""

from dataclasses import dataclass

from ...core.arrays import Array


@dataclass(frozen=True)
class Recording:
    name: str
    path: str
    kind: str  # "clip" or "sound"


@dataclass(frozen=True)
class Clip:
    name: str
    frames: Array  # (time, height, width, channels)


@dataclass(frozen=True)
class Sound:
    name: str
    samples: Array  # (samples, channels)
    rate: int
