"""Baking on an object's own UV map, one UDIM tile after another."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import bpy
import numpy as np

from ...core.arrays import Array, Planes, Shape
from ...core.errors import InputError
from ...core.monitor import Monitor
from ...core.transforms.areas import spread
from ...core.transforms.raster import rasterize, signed_areas
from ...core.transforms.resizing import resize_lanczos
from ...core.transforms.udim import number_of, square_ranges
from ..media.meshes import rendered_uv_map, values_of
from ..nodes.displacement import MODIFIER
from ..nodes.graph import Shown
from .baker import Baker
from .probe import Probe

_MOST_TILES = 100
_RAYS = 32  # for each pixel, of each node that looks for edges and corners
_WORTH_SAYING = 0.02  # the share of the UV map that overlaps
_OCCLUSION_SIDE, _OCCLUSION_SAMPLES, _OCCLUSION_RAYS = 512, 8, 16
_RIM = 3  # pixels: the bake's margin, and the last of the island
_OCCLUSION_REACH = 0.2  # of the object's diagonal


def freeze(material: Any, target: Any) -> None:
    """Apply the modifiers as the viewport shows them. All other faces only occlude from now on."""
    if not target or target.type != "MESH":
        raise InputError("A bake needs a mesh: select one that has the material.")
    if MODIFIER in target.modifiers:  # An engine gets the coarse mesh, and the normals must suit that.
        target.modifiers.remove(target.modifiers[MODIFIER])
    graph = bpy.context.evaluated_depsgraph_get()
    shown = target.evaluated_get(graph)
    is_own = [
        slot.material is not None and slot.material.original == material for slot in shown.material_slots
    ]
    mesh = bpy.data.meshes.new_from_object(shown, preserve_all_data_layers=True, depsgraph=graph)
    slots = values_of(mesh.polygons, "material_index", 1, np.int32)[:, 0].clip(0, len(is_own) - 1)
    for one in bpy.context.scene.objects:  # Cycles would load all their images for each bake.
        for slot in one.material_slots:
            slot.link, slot.material = "OBJECT", None
    replace_mesh(target, mesh, material, bpy.data.materials.new("Other"))
    mesh.polygons.foreach_set("material_index", (~np.array(is_own)[slots]).astype(np.int32))


def replace_mesh(target: Any, mesh: Any, *materials: Any) -> None:
    target.modifiers.clear()
    target.data = mesh
    mesh.materials.clear()
    for material in materials:
        mesh.materials.append(material)
    for slot in target.material_slots:
        slot.link = "DATA"
    target.hide_render = target.hide_viewport = target.hide_select = target.is_holdout = False


def _own_uv_map(mesh: Any, shown: list[Shown]) -> Any:
    """Return the one that the material names, if it lays nothing on the one that renders use."""
    named = [one.node.uv_map for one in shown if one.node.type == "UVMAP"]
    uses_default = any(one.node.type == "TEX_COORD" and "UV" in one.outputs for one in shown)
    images = [one.node for one in shown if one.node.type == "TEX_IMAGE"]
    uses_default |= any(not node.inputs["Vector"].is_linked for node in images)
    name = "" if uses_default else next(iter(named), "")
    ours = next((name for name in named if name.startswith("Texloom")), name)
    return mesh.uv_layers.get(ours) or rendered_uv_map(mesh)


def _squares(uvs: Array, name: str) -> list[tuple[int, int]]:
    """Return the columns and rows of the unit squares that the triangles reach."""
    ranges = np.unique(np.hstack(square_ranges(uvs)), axis=0)
    found: set[tuple[int, int]] = set()
    for left, bottom, right, top in ranges.tolist():
        columns, rows = range(left, right + 1)[: _MOST_TILES + 1], range(bottom, top + 1)[: _MOST_TILES + 1]
        found.update(product(columns, rows))
        if len(found) > _MOST_TILES or (len(found) > 1 and not all(number_of(*one) for one in found)):
            raise InputError(
                f"The UV map {name} repeats the image, or reaches outside the UDIM tiles: "
                "unwrap the mesh so that each face has its own place, or export a tile."
            )
    return sorted(found, key=lambda square: square[::-1])


def _overlap(uvs: Array) -> float:
    """Return the share of the used pixels that lie on an earlier one. The shift keeps edges off the grid."""
    coverage = rasterize(uvs + np.array([3.1e-4, 1.7e-4]), (256, 256))
    places = coverage.rows.astype(np.int64) * 2**20 + coverage.columns
    return 1 - len(np.unique(places)) / max(len(places), 1) if len(places) else 0


def _mesh_occlusion(baker: Baker, uvs: Array, shape: Shape) -> Planes:
    """It is smooth and needs many rays, so it is baked small."""
    zoom = min(1, _OCCLUSION_SIDE / max(shape))
    baker.aim(uvs, (max(1, round(zoom * shape[0])), max(1, round(zoom * shape[1]))), _OCCLUSION_SAMPLES)
    reach = {"Distance": _OCCLUSION_REACH * baker.target.dimensions.length}
    node = baker.build.node("ShaderNodeAmbientOcclusion", reach, samples=_OCCLUSION_RAYS, only_local=True)
    planes = baker.value(node.outputs["AO"])[:1]
    # From a point on an edge, rays can hit the next face from behind, so each island's rim hardly counts.
    is_inner = baker.is_covered
    for axis in (0, 1) * _RIM:
        is_inner = is_inner & np.roll(is_inner, 1, axis) & np.roll(is_inner, -1, axis)
    weights = np.where(is_inner, 1, 1e-3 * baker.is_covered).astype(np.float32)
    return resize_lanczos(spread(planes, weights), shape).clip(0, 1)


@dataclass(frozen=True)
class OnMesh:
    uv_map: str
    uvs: Array  # of all corners
    squares: list[tuple[int, int]]
    shape: Shape
    samples: int
    notes: list[str]

    @classmethod
    def of(cls, baker: Baker, shown: list[Shown], shape: Shape, samples: int) -> "OnMesh":
        mesh = baker.target.data
        if not mesh.uv_layers:
            raise InputError("A bake needs a mesh with a UV map: unwrap it first.")
        layer = _own_uv_map(mesh, shown)
        uvs = values_of(layer.uv, "vector", 2, np.float32)
        is_own = values_of(mesh.loop_triangles, "material_index", 1, np.int32)[:, 0] == 0
        triangles = np.nan_to_num(uvs)[values_of(mesh.loop_triangles, "loops", 3, np.int32)[is_own]]
        triangles = triangles[np.abs(signed_areas(triangles)) > 0]
        if not len(triangles):
            raise InputError(
                f"No face of {baker.target.name} has the material and a place in the UV map {layer.name}."
            )
        squares, overlap = _squares(triangles, layer.name), _overlap(triangles)
        note = f"{overlap:.0%} of the UV map {layer.name} lies on other parts, and shows their texture."
        for node in (one.node for one in shown if one.node.type in ("AMBIENT_OCCLUSION", "BEVEL")):
            node.samples = _RAYS // samples
        return cls(layer.name, uvs, squares, shape, samples, [note] if overlap > _WORTH_SAYING else [])

    @property
    def tiles(self) -> list[int]:
        """Any one square is shown by a plain image, which repeats."""
        return [number_of(*square) for square in self.squares] if len(self.squares) > 1 else []

    @property
    def facts(self) -> dict[str, Any]:
        return {"uv_map": self.uv_map, "udim_tiles": self.tiles}

    def maps(self, probe: Probe, monitor: Monitor) -> Iterator[dict[str, Planes]]:
        for square, part in zip(self.squares, monitor.parts(len(self.squares)), strict=True):
            probe.baker.aim(self.uvs - square, self.shape, self.samples)
            maps = probe.maps(part.part(0, 0.9))
            occlusion = _mesh_occlusion(probe.baker, self.uvs - square, self.shape)
            yield maps | {"occlusion": occlusion * maps.get("occlusion", 1)}
