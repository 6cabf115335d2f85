"""Baking one tile: a flat face that continues the object's own, and shows the main image exactly once."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

from ...core.arrays import Array, Planes, Shape
from ...core.inputs.maps import Stacking
from ...core.monitor import Monitor
from ...core.transforms.overlap import folded
from ...core.transforms.raster import signed_areas
from ..files.texton import TEXTON_PROPERTY
from ..media.image_files import read_file
from ..media.images import path_of
from ..media.meshes import rendered_uv_map, values_of
from ..nodes import placement
from ..nodes.effects.lookups import lookups_of, set_lookups
from ..nodes.effects.placer import Lookups
from ..nodes.effects.survey import image_nodes
from ..nodes.graph import Shown, led_out, live_source, shown_nodes
from ..nodes.roles import NORMAL_TURN, own_node
from ..nodes.uv_lengths import uv_lengths
from .baker import Baker
from .limits import left_to_bake, lies_on_uv_map
from .on_mesh import replace_mesh
from .probe import Probe

_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], float)
_MARGIN = 1 / 8  # of the tile on each side, in which to join what does not repeat with it
_MOST_BENT = 0.1  # of the coordinates' spread, by which they may differ from a straight grid
_PROBE_SHAPE = (16, 16)


def image_shape(image: Any) -> Shape:
    if image.source == "SEQUENCE":
        return read_file(path_of(image)).shape
    return image.size[1], image.size[0]


def main_image(material: Any, shown: list[Shown]) -> Shown | None:
    """Return the image node that says what a tile is: one that repeats, and best the colour's."""
    images = (one for one in shown if one.node.type == "TEX_IMAGE" and one.node.image)
    order = {node: number for number, node in enumerate(image_nodes(material))}
    return min(
        (one for one in images if not one.node.image.get(TEXTON_PROPERTY)),
        key=lambda one: (lies_on_uv_map(one.node), order.get(one.node, len(order))),
        default=None,
    )


@dataclass(frozen=True)
class _Face:
    """An endless plane in the object's space, with a UV map."""

    origin: Array
    axes: Array  # (2, 3): the steps along u and v
    middle: Array  # the UV of a place that the object has
    is_mirrored: bool = False

    @classmethod
    def level(cls, target: Any, metres: tuple[float, float] = (1, 1)) -> "_Face":
        scale = np.abs(target.matrix_world.to_scale()[:]) + 1e-12
        return cls(np.zeros(3), np.eye(2, 3) * np.array(metres)[:, None] / scale, np.full(2, 0.5))

    @classmethod
    def of(cls, target: Any, material: Any) -> "_Face":
        """Take a large face that looks the way that most do, or on a closed mesh upward."""
        mesh, known = target.data, target.data.polygons and uv_lengths(target, material)
        if not known:
            return cls.level(target)
        matrix, triangles = np.array(target.matrix_world.to_3x3()), mesh.loop_triangles
        corners = values_of(mesh.vertices, "co", 3, np.float32)[values_of(triangles, "vertices", 3, np.int32)]
        uvs = values_of(rendered_uv_map(mesh).uv, "vector", 2, np.float32)[
            values_of(triangles, "loops", 3, np.int32)
        ]
        sides = (corners[:, 1:] - corners[:, :1]).astype(float) @ matrix.T
        normals = np.cross(sides[:, 0], sides[:, 1]) * np.sign(np.linalg.det(matrix))
        areas = np.linalg.norm(normals, axis=1) + 1e-30
        usual = normals.sum(0) / areas.sum() + (0, 0, 0.1)
        facing = 1 + normals @ usual / (areas * np.linalg.norm(usual))
        best = np.argmax(areas * facing**16 * (np.abs(signed_areas(uvs)) > 1e-14))
        right, up = np.linalg.solve((uvs[best, 1:] - uvs[best, :1]).astype(float), sides[best])
        up -= right * (up @ right) / (right @ right)
        axes = [
            axis * length / np.linalg.norm(axis)
            for axis, length in zip((right, up), known.lengths, strict=True)
        ]
        own_axes, middle = np.array(axes) @ np.linalg.pinv(matrix).T, uvs[best].mean(0).astype(float)
        return cls(corners[best].mean(0) - middle @ own_axes, own_axes, middle, signed_areas(uvs)[best] < 0)

    def show(self, baker: Baker, uvs: Array, shape: Shape) -> None:
        """Give the object a quad with these corners, which fills the picture."""
        is_flipped = self.is_mirrored != (signed_areas(uvs[None])[0] < 0)
        order = slice(None, None, -1 if is_flipped else 1)
        old, quad = baker.target.data, bpy.data.meshes.new("Tile")
        quad.from_pydata((self.origin + uvs @ self.axes)[order].tolist(), [], [range(4)])
        for name in old.uv_layers.keys()[:7] or ["UVMap"]:
            quad.uv_layers.new(name=name).uv.foreach_set("vector", uvs[order].astype(np.float32).ravel())
        quad.use_auto_texspace = False  # Generated coordinates stay as they were.
        quad.texspace_location, quad.texspace_size = old.texspace_location, old.texspace_size
        replace_mesh(baker.target, quad, baker.material)
        baker.aim(_SQUARE[order], shape)


def _measured_matrix(baker: Baker, face: _Face, vector: Any) -> Array | None:
    """Return the 2×3 matrix from UVs to these coordinates, if they are a straight grid on the face."""
    face.show(baker, face.middle - 0.5 + _SQUARE, _PROBE_SHAPE)
    sockets = baker.build.node("ShaderNodeTexCoord", {}).outputs["UV"], vector
    uvs, places = (baker.value(socket)[:2].reshape(2, -1).T.astype(float) for socket in sockets)
    uvs = np.pad(uvs, ((0, 0), (0, 1)), constant_values=1)
    matrix = np.linalg.lstsq(uvs, places, rcond=None)[0].T
    is_straight = (uvs @ matrix.T - places).std() < _MOST_BENT * places.std(0).min()
    return matrix if is_straight and np.linalg.cond(matrix[:, :2]) < 1e4 else None


def _lay_plainly(baker: Baker) -> _Face | None:
    """Take off what an engine must do itself. Return the face for images that lay on the shape."""
    material, tree = baker.material, baker.material.node_tree
    lookups, size = lookups_of(material), placement.size(material)
    set_lookups(material, Lookups())
    if not lookups.is_on_shape or not (nodes := image_nodes(material)):
        return None
    for link in [link for node in nodes for link in node.inputs["Vector"].links]:
        tree.links.remove(link)
    if turn := own_node(tree, NORMAL_TURN):
        turn.inputs["Angle"].default_value = 0
    height, width = image_shape(nodes[0].image)
    return _Face.level(baker.target, (size, size * height / width))


@dataclass(frozen=True)
class OnTile:
    face: _Face
    matrix: Array  # 2×3, from the object's UVs to the tile's
    shape: Shape
    facts: dict[str, Any]
    notes: list[str]
    tiles = ()

    @classmethod
    def of(cls, baker: Baker, side: int) -> "OnTile":
        """Without an image that lies straight, the tile is the UV square, with this side."""
        material, target, notes = baker.material, baker.target, []
        if lookups_of(material).hides_repeats:
            notes.append("Hide Repeats depends on the mesh and does not travel in a tile. Bake keeps it.")
        on_shape = _lay_plainly(baker)
        shown = shown_nodes(baker.output)
        main, matrix, shape = main_image(material, shown), None, (side, side)
        is_box = main is not None and main.node.projection == "BOX"
        for node in (one.node for one in shown if getattr(one.node, "projection", "") == "BOX"):
            node.projection = "FLAT"
        for node in (one.node for one in shown if one.node.type in ("AMBIENT_OCCLUSION", "BEVEL")):
            node.samples = 1  # Its rays will find nothing.
        for other in bpy.context.scene.objects:
            other.hide_render = other != target
        face = on_shape or (_Face.level(target) if is_box else _Face.of(target, material))
        if main:
            vector = live_source(main.node.inputs["Vector"])
            matrix = _measured_matrix(baker, face, led_out(vector, main.groups)) if vector else np.eye(2, 3)
        if main and matrix is not None:
            periods = 2 if main.node.extension == "MIRROR" else 1
            height, width = image_shape(main.node.image)
            matrix, shape = matrix / periods, (max(2, periods * height), max(2, periods * width))
        matrix = np.eye(2, 3) if matrix is None else matrix
        edges = np.linalg.inv(matrix[:, :2]).T @ face.axes @ np.array(target.matrix_world.to_3x3()).T
        facts = {"tile_size": np.linalg.norm(edges, axis=1).round(6).tolist()}
        if on_shape or is_box:
            notes.append("The tile lay on by box projection, which engines call triplanar mapping.")
        else:
            facts["uv_to_tile"] = (matrix.round(6) + 0).tolist()
        return cls(face, matrix, shape, facts, [*notes, *left_to_bake(shown)])

    def maps(self, probe: Probe, monitor: Monitor) -> Iterator[dict[str, Planes]]:
        sides = np.array(self.shape)
        margins = np.ceil(_MARGIN * sides).astype(int)
        first = np.floor(self.matrix @ (*self.face.middle, 1))
        corners = first + _SQUARE + (2 * _SQUARE - 1) * (margins / sides)[::-1]
        uvs = np.linalg.solve(self.matrix[:, :2], (corners - self.matrix[:, 2]).T).T
        self.face.show(probe.baker, uvs, tuple((sides + 2 * margins).tolist()))
        stacking, planes = Stacking(()).stack(probe.maps(monitor))
        yield stacking.split(folded(planes, tuple(margins.tolist())))
