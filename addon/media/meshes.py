"""Objects as triangles, and where they cut each other."""

from collections.abc import Sequence
from typing import Any, cast

import bpy
import numpy as np
from mathutils.bvhtree import BVHTree

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.transforms.raster import rasterize

_SIDE = 384  # of the mask; the fluid's grid is coarser


def _array(collection: Any, name: str, width: int, kind: type) -> Array:
    values: Array = np.empty(width * len(collection), kind)
    collection.foreach_get(name, values)
    return values.reshape(-1, width)


def triangles_of(target: bpy.types.Object) -> tuple[Array, Array | None]:
    """With its modifiers: (n, 3, 3) positions in the world, and (n, 3, 2) UVs if it has any."""
    evaluated = target.evaluated_get(bpy.context.evaluated_depsgraph_get())
    mesh = evaluated.to_mesh()
    try:
        mesh.calc_loop_triangles()
        matrix = np.array(cast(Any, evaluated.matrix_world))
        points = _array(mesh.vertices, "co", 3, np.float32) @ matrix[:3, :3].T + matrix[:3, 3]
        corners = points[_array(mesh.loop_triangles, "vertices", 3, np.int32)]
        layer = next((layer for layer in mesh.uv_layers if layer.active_render), None)
        loops = _array(mesh.loop_triangles, "loops", 3, np.int32)
        return corners, _array(layer.uv, "vector", 2, np.float32)[loops] if layer else None
    finally:
        evaluated.to_mesh_clear()


def _is_inside(points: Array, triangles: Array) -> Array:
    """A ray from inside has an odd number of hits. It goes up, so a rock may be open below."""
    corners = triangles.reshape(-1, 3)
    tree = BVHTree.FromPolygons(corners.tolist(), np.arange(len(corners)).reshape(-1, 3).tolist())
    inside = np.zeros(len(points), bool)
    up, step = np.array([0.013, 0.007, 1]), 1e-5 * float(np.ptp(corners, axis=0).max())
    for number in np.flatnonzero(((points >= corners.min(0)) & (points <= corners.max(0))).all(1)):
        start = points[number]
        while (hit := tree.ray_cast(start.tolist(), cast(Any, up.tolist()))[0]) is not None:
            inside[number] = not inside[number]
            start = np.array(hit[:]) + max(step, 1e-6 * hit.length) * up
    return inside


def cut_mask(surface: bpy.types.Object | None, others: Sequence[bpy.types.Object]) -> Array:
    """Where the surface's UV map lies inside the other objects, top row first."""
    if not surface or surface.type != "MESH" or not cast(Any, surface.data).uv_layers:
        raise InputError("To flow around objects, the active one must be a mesh with a UV map.")
    solids = [
        triangles_of(other)[0]
        for other in others
        if other.type in ("MESH", "CURVE", "FONT", "META", "SURFACE")
    ]
    if not any(map(len, solids)):
        raise InputError("Select the obstacles first, and the surface last.")
    triangles, uvs = triangles_of(surface)
    assert uvs is not None
    coverage = rasterize(uvs, (_SIDE, _SIDE))
    points, mask = coverage.interpolated(triangles), np.zeros(_SIDE * _SIDE, bool)
    for solid in filter(len, solids):
        mask[coverage.pixels[_is_inside(points, solid)]] = True
    if not mask.any():
        raise InputError(f"No selected object cuts through {surface.name}: move one into it.")
    return mask.reshape(_SIDE, _SIDE)
