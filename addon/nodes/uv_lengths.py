"""How large a UV map is on its object."""

import math
from functools import lru_cache
from typing import Any, cast

import bpy
import numpy as np

from ...core.arrays import Array
from .materials import lacks_uvs


def _area(corners: Array) -> float:
    first, second, third = corners.reshape(-1, 3, 3).transpose(1, 0, 2)
    return float(np.linalg.norm(np.cross(second - first, third - first), axis=1).sum()) / 2


@lru_cache(8)
def _uv_length(name: str, _state: tuple[object, ...]) -> float:
    """The panel asks at every redraw, so it is measured again only when `_state` shows a change."""
    target = bpy.data.objects[name]
    mesh: Any = target.data
    corners, uvs = np.empty(3 * len(mesh.loop_triangles), np.int32), np.empty(2 * len(mesh.loops), np.float32)
    mesh.loop_triangles.foreach_get("loops", corners)
    mesh.uv_layers.active.uv.foreach_get("vector", uvs)
    numbers, points = np.empty_like(corners), np.empty(3 * len(mesh.vertices), np.float32)
    mesh.loop_triangles.foreach_get("vertices", numbers)
    mesh.vertices.foreach_get("co", points)
    in_world = (points.reshape(-1, 3) * target.matrix_world.to_scale()[:])[numbers]
    in_uv = np.pad(uvs.reshape(-1, 2), ((0, 0), (0, 1)))[corners]
    return math.sqrt(_area(in_world) / (_area(in_uv) or math.inf))


def uv_length(target: bpy.types.Object) -> float:
    """How long one unit of its UV map is on the surface, on average. It is 0 where that is not known."""
    if not isinstance(target.data, bpy.types.Mesh) or target.mode == "EDIT":
        return 0
    if lacks_uvs(target):
        return float(np.mean(target.matrix_world.to_scale()[:]))
    uvs: Any = target.data.uv_layers.active.uv
    some_uvs = (uvs[at].vector[:] for at in range(0, len(uvs), 1 + len(uvs) // 16))
    return _uv_length(target.name, (cast(Any, target.dimensions)[:], len(uvs), *some_uvs))
