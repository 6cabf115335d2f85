"""Baking what a material's nodes make of it into plain maps, on the object's UV map. It works on copies."""

from collections.abc import Iterator
from typing import Any, cast

import bmesh
import bpy

from ...core.arrays import Planes
from ...core.errors import InputError
from ...core.inputs.maps import holds_color
from ...core.transforms.color import linear_to_srgb, transform
from ..media.color_spaces import buffer_of, working_to_rec709
from ..media.quiet import blender_silenced
from .effects.lookups import placers
from .effects.stack import entries_of
from .materials import lacks_uvs
from .roles import role_of
from .spot_noise import textons_in

_INPUTS = (
    "Base Color",
    "Roughness",
    "Metallic",
    "Alpha",
    "Emission Color",
    "Specular IOR Level",
    "Transmission Weight",
)
_SAMPLES, _MARGIN = 4, 16


def lacks_plain_tile(material: bpy.types.Material | None) -> bool:
    """A cover and spot noise have no images that stand for the whole material."""
    is_covered = any(entry.name == "cover" for entry in entries_of(material))
    return is_covered or bool(material and material.node_tree and textons_in(material))


def has_live_nodes(material: bpy.types.Material | None) -> bool:
    """Return whether it has nodes that no exporter can follow."""
    return bool(placers(material) or entries_of(material)) or lacks_plain_tile(material)


def _trees(tree: Any) -> Iterator[Any]:
    yield tree
    for node in tree.nodes:
        if node.type == "GROUP" and node.node_tree:
            yield from _trees(node.node_tree)


def _shaders(tree: Any) -> list[Any]:
    return [node for inner in _trees(tree) for node in inner.nodes if node.type == "BSDF_PRINCIPLED"]


def _own_groups(tree: Any, made: list[Any]) -> None:
    """Copies of those that hold a shader, so that they can be rewired."""
    for node in tree.nodes:
        if node.type == "GROUP" and node.node_tree and _shaders(node.node_tree):
            node.node_tree = node.node_tree.copy()
            made.append(node.node_tree)
            _own_groups(node.node_tree, made)


def _glowing_with(socket: Any) -> bpy.types.NodeSocket:
    """A shader that emits what an input gets."""
    tree = socket.id_data
    glow = tree.nodes.new("ShaderNodeEmission")
    if socket.is_linked:
        tree.links.new(socket.links[0].from_socket, glow.inputs["Color"])
    else:
        glow.inputs["Color"].default_value = (
            socket.default_value if socket.type == "RGBA" else (*[socket.default_value] * 3, 1)
        )
    return glow.outputs[0]


class _Baker:
    def __init__(self, target: bpy.types.Object, side: int, made: list[Any]) -> None:
        self._scene = bpy.data.scenes.new("Texloom")
        self._image = bpy.data.images.new("Texloom", side, side, float_buffer=True, is_data=True)
        self.material: Any = target.active_material.copy()
        mesh = bpy.data.meshes.new_from_object(target.evaluated_get(bpy.context.evaluated_depsgraph_get()))
        self._object = bpy.data.objects.new("Texloom", mesh)
        made += [self._scene, self._image, self.material, mesh, self._object]
        _own_groups(self.material.node_tree, made)
        _keep_faces(mesh, target.active_material_index)
        mesh.materials.clear()
        mesh.materials.append(self.material)
        self._object.matrix_world = target.matrix_world
        for name, value in target.items():  # Attribute nodes read these.
            self._object[name] = value
        self._scene.collection.objects.link(self._object)
        self._scene.frame_current = bpy.context.scene.frame_current
        scene: Any = self._scene  # the stubs lack Cycles
        scene.render.engine, scene.cycles.samples = "CYCLES", _SAMPLES
        nodes: Any = self.material.node_tree.nodes
        nodes.active = nodes.new("ShaderNodeTexImage")
        nodes.active.image = self._image

    def baked(self, kind: str) -> Planes:
        layer, chosen = self._scene.view_layers[0], [self._object]
        context: dict[str, Any] = {
            "active_object": chosen[0],
            "object": chosen[0],
            "selected_objects": chosen,
            "selected_editable_objects": chosen,
        }
        with bpy.context.temp_override(scene=self._scene, view_layer=layer, **context), blender_silenced():
            bpy.ops.object.bake(type=cast(Any, kind), margin=_MARGIN)
        return buffer_of(self._image)[::-1, :, :3].transpose(2, 0, 1)


def _keep_faces(mesh: bpy.types.Mesh, slot: int) -> None:
    editable = bmesh.new()
    editable.from_mesh(mesh)
    bmesh.ops.delete(
        editable, geom=[face for face in editable.faces if face.material_index != slot], context="FACES"
    )
    editable.to_mesh(mesh)
    editable.free()


def _baked_parts(baker: _Baker) -> dict[str, Planes]:
    tree = baker.material.node_tree
    shaders = {shader: [link.to_socket for link in shader.outputs[0].links] for shader in _shaders(tree)}
    if not shaders:
        raise InputError("Only a material with a Principled BSDF can be baked.")
    parts = {"normal": baker.baked("NORMAL")}
    for name in _INPUTS:
        inputs = [shader.inputs[name] for shader in shaders]
        if (
            name != "Base Color"
            and not any(one.is_linked for one in inputs)
            and len({str(one.default_value) for one in inputs if one.type == "VALUE"}) < 2
        ):
            continue
        for socket, targets in zip(inputs, shaders.values(), strict=True):
            glow = _glowing_with(socket)
            for target in targets:
                socket.id_data.links.new(glow, target)
        planes, role = baker.baked("EMIT"), role_of(name)
        parts[role] = (
            linear_to_srgb(transform(working_to_rec709(), planes)) if holds_color(role) else planes[:1]
        )
    return parts


def baked_maps(target: bpy.types.Object | None, side: int) -> dict[str, Planes]:
    """By role, with OpenGL normals. Bump and height end up in those."""
    if not target or target.type != "MESH" or lacks_uvs(target):
        raise InputError("A bake needs a mesh with a UV map: unwrap it first.")
    made: list[Any] = []
    try:
        return _baked_parts(_Baker(target, side, made))
    except RuntimeError as error:
        raise InputError(f"Cycles could not bake the material: {str(error).strip()}") from None
    finally:
        bpy.data.batch_remove(made)
