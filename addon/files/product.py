"""What a task leaves in its folder."""

from dataclasses import dataclass, field, replace
from typing import Any

FLOW = "flow"  # the role of a map that moves the others


@dataclass(frozen=True)
class Product:
    """A file that a task wrote, and how Blender must read it."""

    file: str
    colorspace: str
    alpha_mode: str  # NONE where it has no alpha
    frames: int = 0  # of a sequence, whose first file this is
    role: str = "color"  # what it does in a material
    tiles: list[str] = field(default_factory=list)  # the files of a UDIM set, `file` among them
    choices: list[dict[str, Any]] = field(default_factory=list)  # of a sheet: each cell's label and settings
    photo_width: float = 0  # how many of its pixels the first photo's width comes to, if that is known
    brick_length: float = 0  # over its width, if bricks were sought and found

    @property
    def files(self) -> list[str]:
        return self.tiles or [self.file]


def as_udim_set(tiles: list[list[Product]]) -> list[Product]:
    """Turn the products of each tile into one product for each map."""
    return [replace(same[0], tiles=[tile.file for tile in same]) for same in zip(*tiles, strict=True)]
