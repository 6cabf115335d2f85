"""The size and seed that every job starts from."""

import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Shape
from ..errors import InputError
from ..settings import Settings, setting

LARGEST_SIDE = 16384


def size_keywords(size: Any) -> dict[str, Any]:
    """A size is (width, height), or one number for a square."""
    try:
        width, height = (size, size) if np.isscalar(size) else size
    except (TypeError, ValueError):
        raise InputError(f"The size must be (width, height), not {size!r}.") from None
    return {"width": width, "height": height}


def free_memory() -> float:
    """In bytes, or infinite where the system does not say."""
    try:
        lines = Path("/proc/meminfo").read_text().splitlines()
    except OSError:
        return np.inf
    free = [int(line.split()[1]) for line in lines if line.startswith(("MemAvailable", "SwapFree"))]
    return sum(free) * 1024 or np.inf


@dataclass(frozen=True)
class Seeded(Settings):
    seed: int = setting(0, "Seed", "Each seed gives another texture of the same kind", limits=(0, 2**31 - 1))

    def rng(self, purpose: str) -> np.random.Generator:
        """A stream per purpose, so that changing one part of a job leaves the others as they were."""
        return np.random.default_rng([self.seed, zlib.crc32(purpose.encode())])


@dataclass(frozen=True)
class Canvas(Seeded):
    width: int = setting(1024, "Width", "Width of the result", limits=(1, LARGEST_SIDE), unit="pixels")
    height: int = setting(1024, "Height", "Height of the result", limits=(1, LARGEST_SIDE), unit="pixels")

    @property
    def shape(self) -> Shape:
        return self.height, self.width

    def require_memory(self, bytes_per_pixel: float) -> None:
        needed, free = self.width * self.height * bytes_per_pixel, free_memory()
        if needed > free:
            raise InputError(
                f"A size of {self.width}x{self.height} needs about {needed / 1e9:.1f} GB of memory "
                f"and {free / 1e9:.1f} GB is free: choose a smaller size."
            )
