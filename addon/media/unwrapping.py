"""A UV map in which each face has a place of its own."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, cast

import bpy
import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.inputs.meshes import has_own_places
from ...core.transforms.udim import Sheet
from ..files.mesh import MeshData
from .meshes import evaluated_data, mesh_data, rendered_uv_map, values_of
from .quiet import blender_silenced

_NAME = "Texloom"
_ANGLE, _MARGIN = math.radians(60), 0.006


@contextmanager
def in_object_mode() -> Iterator[None]:
    """So that a mesh that is being edited is up to date."""
    active = bpy.context.view_layer.objects.active
    mode: Any = active.mode if active else "OBJECT"
    if mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    try:
        yield
    finally:
        if mode != "OBJECT":
            bpy.ops.object.mode_set(mode=mode)


@contextmanager
def _edited_alone(target: bpy.types.Object) -> Iterator[None]:
    objects = bpy.context.view_layer.objects
    active, selected = objects.active, list(objects.selected)
    for item in selected:
        item.select_set(False)
    bpy.context.scene.collection.objects.link(target)
    target.select_set(True)
    objects.active = target
    try:
        bpy.ops.object.mode_set(mode="EDIT")
        yield
    finally:
        bpy.ops.object.mode_set(mode="OBJECT")
        objects.active = active
        for item in selected:
            item.select_set(True)


def _unwrapped(target: bpy.types.Object) -> Array:
    """A UV for each loop. It works on a copy, at the object's real proportions."""
    mesh: Any = target.data.copy()
    copy = bpy.data.objects.new(_NAME, mesh)
    try:
        copy.shape_key_clear()
        points = values_of(mesh.vertices, "co", 3, np.float32) * np.abs(target.matrix_world.to_scale()[:])
        mesh.vertices.foreach_set("co", points.astype(np.float32).ravel())
        while mesh.uv_layers:
            mesh.uv_layers.remove(mesh.uv_layers[0])
        with _edited_alone(copy), blender_silenced():
            bpy.ops.mesh.reveal()
            bpy.ops.mesh.select_all(action="SELECT")
            bpy.ops.uv.smart_project(
                angle_limit=_ANGLE, margin_method="ADD", island_margin=_MARGIN, correct_aspect=False
            )
        return values_of(mesh.uv_layers[0].uv, "vector", 2, np.float32)
    finally:
        bpy.data.batch_remove([copy, mesh])


def _usable_uv_map(target: Any) -> str | None:
    """Return "" for the one that renders use, the name of one of ours, or None if there is none."""
    mesh = target.data
    if not mesh.polygons:
        return ""  # modifiers may yet make faces, with a map of their own
    for name in ("", *(name for name in mesh.uv_layers.keys() if name.startswith(_NAME))):  # noqa: SIM118
        data = mesh_data(target, mesh, name)
        if data.uvs is not None and has_own_places(data.triangles, Sheet.of(data.uvs).uvs):
            return name
    return None


def add_uv_map(target: Any, uvs: Array) -> str:
    mesh = target.data
    if len(mesh.loops) != len(uvs):
        raise InputError(f"The mesh of {target.name} has changed since the job began: generate again.")
    if not (layer := mesh.uv_layers.new(name=_NAME, do_init=False)):
        raise InputError(f"{target.name} needs a new UV map, and has no room for one: remove another.")
    layer.uv.foreach_set("vector", uvs.ravel())
    mesh.update()
    return cast(str, layer.name)


def unwrapped_data(target: Any, group: str | None) -> MeshData:
    """Return the object with its modifiers, on a usable UV map. A new map is not yet left on the mesh."""
    if (name := _usable_uv_map(target)) is not None:
        return evaluated_data(target, name, group)
    if target.data.library or target.data.override_library:
        raise InputError(f"{target.name} is linked and has no usable UV map: make it local first.")
    uvs = _unwrapped(target)
    name = add_uv_map(target, uvs)  # The modifiers must act on it.
    try:
        return replace(evaluated_data(target, name, group), new_uvs=uvs)
    finally:
        target.data.uv_layers.remove(target.data.uv_layers[name])


def _move_last(mesh: Any, name: str) -> None:
    """Pins are set as an attribute. Setting one through its UV map frees memory that is still in use."""
    uvs = values_of(mesh.uv_layers[name].uv, "vector", 2, np.float32)
    pin_name = f".pn.{name}"
    has_pins = pin_name in mesh.attributes
    pins = values_of(mesh.attributes[pin_name].data, "value", 1, bool) if has_pins else None
    mesh.uv_layers.remove(mesh.uv_layers[name])
    mesh.uv_layers.new(name=name, do_init=False).uv.foreach_set("vector", uvs.ravel())
    if pins is not None:
        attribute = mesh.attributes.get(pin_name) or mesh.attributes.new(pin_name, "BOOLEAN", "CORNER")
        attribute.data.foreach_set("value", pins.ravel())


def bring_forward(mesh: Any, name: str) -> None:
    """Make a UV map the first and the active one, which FBX and OBJ keep. Renders use the one that they did.

    Without a name it is that one. UV maps have no order to set, so those before it are added anew.
    """
    layers = mesh.uv_layers
    if len(layers) < 2 or mesh.library or mesh.override_library:
        return
    with in_object_mode():
        rendered = rendered_uv_map(mesh).name
        name = name if name in layers else rendered
        for earlier in layers.keys()[: layers.find(name)]:
            _move_last(mesh, earlier)
        layers.active_index = layers.find(name)
        layers[rendered].active_render = True


def follow_uv_map(target: Any, name: str | None) -> None:
    """After a result, bring forward the map that it lies on. An artist's own order of maps is left alone."""
    layers = target.data.uv_layers if target.type == "MESH" else ()
    if name or (layers and layers[0].name.startswith(_NAME)):
        bring_forward(target.data, name or "")
