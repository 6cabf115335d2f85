"""A material and its object in a .blend of their own, for a second Blender to work on."""

from dataclasses import dataclass

from ...core.arrays import Array


@dataclass(frozen=True)
class Snapshot:
    name: str  # of the material
    path: str
    holder: str  # The collection that lists the material, then its object, then those that can occlude it.
    frame: int
    fps: float
    engine: str  # CYCLES or EEVEE, each of which may have an output node of its own
    painted: dict[str, Array]  # by the image's name: pixels that no file holds
