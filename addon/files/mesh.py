"""A mesh as a task gets it."""

from dataclasses import dataclass

from ...core.arrays import Array


@dataclass(frozen=True)
class MeshData:
    name: str
    triangles: Array  # (n, 3, 3), in the world
    uvs: Array | None  # (n, 3, 2)
    weights: Array | None = None  # (n, 3)
    uv_map: str = ""  # its name, unless it is the one that renders use anyway
    new_uvs: Array | None = (
        None  # for each corner of the mesh without modifiers, if it has yet to get that map
    )
