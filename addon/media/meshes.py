"""Objects as triangles, and where they cut each other."""

from collections.abc import Sequence
from typing import Any, cast

import bpy
import numpy as np
from mathutils.bvhtree import BVHTree

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.settings.spec import suggestion
from ...core.transforms.raster import rasterize
from ..files.mesh import MeshData

_SIDE = 384  # of the mask; the fluid's grid is coarser


def values_of(collection: Any, name: str, width: int, kind: type) -> Array:
    values: Array = np.empty(width * len(collection), kind)
    collection.foreach_get(name, values)
    return values.reshape(-1, width)


def rendered_uv_map(mesh: Any) -> Any:
    return next((layer for layer in mesh.uv_layers if layer.active_render), mesh.uv_layers.active)


def _weights(target: bpy.types.Object, mesh: bpy.types.Mesh, group: str) -> Array:
    """At each triangle's corners: of a vertex group, or without a name of the selected faces."""
    if not group:
        is_selected = values_of(mesh.polygons, "select", 1, bool)[:, 0]
        if is_selected.all() or not is_selected.any():
            raise InputError("Select the faces that show the second photo, or name a vertex group.")
        return is_selected[values_of(mesh.loop_triangles, "polygon_index", 1, np.int32)].repeat(3, 1)
    if group not in target.vertex_groups:
        raise InputError(
            f"{target.name} has no vertex group {group!r}{suggestion(group, target.vertex_groups.keys())}"
        )
    index = target.vertex_groups[group].index
    weights = [
        next((one.weight for one in vertex.groups if one.group == index), 0) for vertex in mesh.vertices
    ]
    return np.clip(weights, 0, 1)[values_of(mesh.loop_triangles, "vertices", 3, np.int32)]


def mesh_data(
    target: bpy.types.Object, mesh: bpy.types.Mesh, uv_map: str = "", group: str | None = None
) -> MeshData:
    """Of one of the object's meshes, in the world. With a `group` it has weights."""
    mesh.calc_loop_triangles()
    matrix = np.array(cast(Any, target.matrix_world))
    order = slice(None, None, -1 if np.linalg.det(matrix) < 0 else 1)  # a mirrored object still faces out
    points = values_of(mesh.vertices, "co", 3, np.float32) @ matrix[:3, :3].T + matrix[:3, 3]
    triangles = points[values_of(mesh.loop_triangles, "vertices", 3, np.int32)[:, order]]
    layer = next(
        (one for one in mesh.uv_layers if (one.name == uv_map if uv_map else one.active_render)), None
    )
    loops = values_of(mesh.loop_triangles, "loops", 3, np.int32)[:, order]
    uvs = values_of(layer.uv, "vector", 2, np.float32)[loops] if layer else None
    weights = None if group is None else _weights(target, mesh, group)[:, order]
    return MeshData(target.name, triangles, uvs, weights, uv_map)


def evaluated_data(target: bpy.types.Object, uv_map: str = "", group: str | None = None) -> MeshData:
    """With its modifiers."""
    graph = bpy.context.evaluated_depsgraph_get()
    evaluated = target.evaluated_get(graph)
    try:
        return mesh_data(
            evaluated, evaluated.to_mesh(preserve_all_data_layers=True, depsgraph=graph), uv_map, group
        )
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
        evaluated_data(other).triangles
        for other in others
        if other.type in ("MESH", "CURVE", "FONT", "META", "SURFACE")
    ]
    if not any(map(len, solids)):
        raise InputError("Select the obstacles first, and the surface last.")
    own = evaluated_data(surface)
    assert own.uvs is not None
    coverage = rasterize(own.uvs, (_SIDE, _SIDE))
    points, mask = coverage.interpolated(own.triangles).T, np.zeros(_SIDE * _SIDE, bool)
    for solid in filter(len, solids):
        mask[coverage.pixels[_is_inside(points, solid)]] = True
    if not mask.any():
        raise InputError(f"No selected object cuts through {surface.name}: move one into it.")
    return mask.reshape(_SIDE, _SIDE)
