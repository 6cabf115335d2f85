"""A result's size, length and seed, and the memory that it needs."""

import math
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import cast

import numpy as np

from ..arrays import Shape, Size
from ..errors import InputError
from ..memory import free_memory
from .spec import Settings, setting

LARGEST_SIDE, MOST_FRAMES = 16384, 9999


def size_keywords(size: object) -> dict[str, object]:
    """A size is (width, height), or one number for a square."""
    try:
        width, height = (size, size) if np.isscalar(size) else cast(Iterable[object], size)
    except (TypeError, ValueError):
        raise InputError(f"The size must be (width, height), not {size!r}.") from None
    return {"width": width, "height": height}


_FINE_BYTES = 14  # for each value of an upscaled result, to hold the photo at that scale
_MOST_FINE_PIXELS = 4096**2  # Beyond this, a camera's photo has no more to give.


@dataclass(frozen=True)
class Seeded(Settings):
    seed: int = setting(0, "Seed", "Each seed gives another texture of the same kind", limits=(0, 2**31 - 1))

    def rng(self, purpose: str) -> np.random.Generator:
        """A stream per purpose, so that changing one part of a job leaves the others as they were."""
        return np.random.default_rng([self.seed, zlib.crc32(purpose.encode())])


@dataclass(frozen=True)
class Canvas(Seeded):
    width: int = setting(1024, "Resolution X", "Pixels across", limits=(1, LARGEST_SIDE), unit="pixels")
    height: int = setting(1024, "Resolution Y", "Pixels down", limits=(1, LARGEST_SIDE), unit="pixels")

    @property
    def shape(self) -> Shape:
        return self.height, self.width

    def bytes_per_pixel(self, channels: int, photos: int) -> float:
        """At the job's peak, with this many channels in all maps together."""
        return 40

    @property
    def result_size(self) -> Size:
        return self.width, self.height

    def memory_needed(self, channels: int, photos: int = 1) -> float:
        return math.prod(self.result_size) * self.bytes_per_pixel(max(3, channels), photos)

    def require_memory(self, channels: int, photos: int = 1) -> None:
        needed, free = self.memory_needed(channels, photos), free_memory()
        if needed > free:
            width, height = self.result_size
            raise InputError(
                f"A size of {width}x{height} needs about {needed / 1e9:.1f} GB of memory "
                f"and {free / 1e9:.1f} GB is free: choose a smaller size."
            )


@dataclass(frozen=True)
class UpscaledCanvas(Canvas):
    upscale: int = setting(
        1,
        "Upscale",
        "2, 4 or 8 gives the same arrangement with that many times the pixels a side, in the photo's detail",
        limits=(1, 8),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.upscale not in (1, 2, 4, 8):
            raise InputError(f"The upscale must be 1, 2, 4 or 8, not {self.upscale}.")
        if max(self.result_size) > LARGEST_SIDE:
            raise InputError(
                f"An upscale of {self.upscale} makes a side of {max(self.result_size)} pixels, "
                f"and the limit is {LARGEST_SIDE}: choose a smaller upscale."
            )

    @property
    def result_size(self) -> Size:
        return self.width * self.upscale, self.height * self.upscale

    def memory_needed(self, channels: int, photos: int = 1) -> float:
        fine_pixels = min(math.prod(self.result_size), _MOST_FINE_PIXELS) if self.upscale > 1 else 0
        return super().memory_needed(channels, photos) + _FINE_BYTES * max(3, channels) * fine_pixels


@dataclass(frozen=True)
class Timeline(Settings):
    frames: int = setting(48, "Frames", "Length of the sequence", limits=(1, MOST_FRAMES), section="Motion")


@dataclass(frozen=True)
class LoopingTimeline(Timeline):
    loop: bool = setting(True, "Loop", "Lead the last frame smoothly into the first", section="Motion")


@dataclass(frozen=True)
class FrameRate(Settings):
    fps: int = setting(
        24, "Frame Rate", "Frames per second, for an MP4 and a Real Speed", limits=(1, 240), section="Output"
    )
