"""The settings that all sequences share."""

from dataclasses import dataclass

from ..settings import Settings, setting

MOST_FRAMES = 9999


@dataclass(frozen=True)
class Timeline(Settings):
    frames: int = setting(48, "Frames", "Length of the sequence", limits=(1, MOST_FRAMES))


@dataclass(frozen=True)
class LoopingTimeline(Timeline):
    loop: bool = setting(True, "Loop", "Lead the last frame smoothly into the first")
