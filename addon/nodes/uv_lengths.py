"""How large a UV map is on its object."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import bpy
import numpy as np

from ...core.arrays import Array, Pair
from ..media.meshes import rendered_uv_map, values_of

_UNEVEN = 1.5  # A face whose lengths differ from the usual ones by this factor shows a wrong texture.
_LEAST_UV_AREA = 1e-14
_MOST_TRIANGLES = 50_000  # that are measured


@dataclass(frozen=True)
class UVLengths:
    lengths: Pair  # metres along one unit of u and of v, on most of the surface
    uneven: float  # the share of the surface on which they are quite different


def _weighted_median(values: Array, weights: Array) -> float:
    order = values.argsort()
    return float(values[order][np.searchsorted(weights[order].cumsum(), weights.sum() / 2)])


def _measured(target: Any, mesh: Any, material: bpy.types.Material | None) -> UVLengths | None:
    if not mesh.uv_layers:
        return None
    triangles = mesh.loop_triangles
    slots = [number for number, slot in enumerate(target.material_slots) if slot.material == material] or [0]
    own = np.flatnonzero(np.isin(values_of(triangles, "material_index", 1, np.int32), slots))
    if len(own) > _MOST_TRIANGLES:
        own = np.random.default_rng(0).choice(own, _MOST_TRIANGLES)
    points = values_of(mesh.vertices, "co", 3, np.float32) @ np.array(target.matrix_world.to_3x3()).T
    uvs = values_of(rendered_uv_map(mesh).uv, "vector", 2, np.float32).astype(float)
    corners = (
        points[values_of(triangles, "vertices", 3, np.int32)[own]],
        uvs[values_of(triangles, "loops", 3, np.int32)[own]],
    )
    sides, uv_sides = (one[:, 1:] - one[:, :1] for one in corners)
    areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1)
    counts = (areas > 0) & (np.abs(np.linalg.det(uv_sides)) > _LEAST_UV_AREA)
    if not counts.any():
        return None
    lengths, areas = np.linalg.norm(np.linalg.solve(uv_sides[counts], sides[counts]), axis=2), areas[counts]
    u, v = (_weighted_median(along, areas) for along in lengths.T)
    is_uneven = np.abs(np.log(lengths / (u, v))).max(1) > np.log(_UNEVEN)
    return UVLengths((u, v), float(areas[is_uneven].sum() / areas.sum()))


def uv_lengths(target: bpy.types.Object, material: bpy.types.Material | None) -> UVLengths | None:
    """Measure the faces that have the material, with their modifiers. Without UVs there is no answer."""
    shown: Any = target.evaluated_get(bpy.context.view_layer.depsgraph)
    if target.mode != "EDIT":
        return _measured(target, shown.data, material)
    try:
        return _measured(target, shown.to_mesh(), material)
    finally:
        shown.to_mesh_clear()


@lru_cache(8)
def _remembered(target: str, material: str, _state: tuple[object, ...]) -> UVLengths | None:
    found = bpy.data.objects[target]
    slot: Any = found.material_slots.get(material)
    return slot and uv_lengths(found, slot.material)


def shown_uv_lengths(target: Any, material: bpy.types.Material) -> UVLengths | None:
    """The panel asks at every redraw, so it is measured again only after a change."""
    if target.type != "MESH" or target.mode == "EDIT" or not target.data.uv_layers:
        return None
    uvs = rendered_uv_map(target.data).uv
    some_uvs = (uvs[at].vector[:] for at in range(0, len(uvs), 1 + len(uvs) // 16))
    return _remembered(target.name, material.name, (target.dimensions[:], len(uvs), *some_uvs))
