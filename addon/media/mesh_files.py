"""Meshes from files, through Blender's importers. Nothing that they import stays."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

import bpy
import numpy as np

from ...core.errors import InputError
from ...core.settings.spec import suggestion
from ..files.mesh import MeshData
from ..files.names import shown_name
from .meshes import evaluated_data
from .quiet import blender_silenced
from .scenes import blender_path

_IMPORTERS = {
    ".obj": ("wm", "obj_import"),
    ".ply": ("wm", "ply_import"),
    ".fbx": ("import_scene", "fbx"),
    **dict.fromkeys((".glb", ".gltf"), ("import_scene", "gltf")),
    **dict.fromkeys((".usd", ".usda", ".usdc", ".usdz"), ("wm", "usd_import")),
}


def _import(path: Path) -> None:
    if path.suffix.lower() != ".blend":
        module, name = _IMPORTERS[path.suffix.lower()]
        if name == "fbx" and bpy.app.version >= (5, 0, 0):  # There the older importer fails on lights.
            module, name = "wm", "fbx_import"
        getattr(getattr(bpy.ops, module), name)(filepath=blender_path(path))
        return
    with cast(Any, bpy.data.libraries.load(blender_path(path))) as (stored, loaded):
        loaded.objects = list(stored.objects)
    for item in filter(None, loaded.objects):
        bpy.context.scene.collection.objects.link(item)


@contextmanager
def _imported(path: Path) -> Iterator[dict[str, bpy.types.Object]]:
    """The meshes by their names in the file, which those of the open one may have changed."""
    objects = bpy.context.view_layer.objects
    before, active, selected = set(bpy.data.user_map()), objects.active, list(objects.selected)
    taken = set(bpy.data.objects.keys())
    try:
        try:
            with blender_silenced():
                _import(path)
        except (RuntimeError, OSError) as error:
            cause = str(error).strip().rpartition("\n")[2].removeprefix("Error: ").rstrip(".")
            raise InputError(
                f"Blender cannot read a mesh from {path}, which may be damaged: {cause}."
            ) from None
        meshes = [item for item in bpy.data.objects if item not in before and item.type == "MESH"]
        stems = [item.name.rpartition(".")[0] for item in meshes]
        yield {stem if stem in taken else item.name: item for stem, item in zip(stems, meshes, strict=True)}
    finally:
        bpy.data.batch_remove(set(bpy.data.user_map()) - before)
        objects.active = active
        for item in selected:
            item.select_set(True)


def read_mesh_file(path: Path, part: str, group: str | None) -> MeshData:
    """All its meshes as one, or the one named `part`."""
    if not path.is_file():
        raise InputError(f"There is no object or file {path}.")
    if path.suffix.lower() not in (".blend", *_IMPORTERS):
        raise InputError(f"{path} is no mesh file: give one of .blend, {', '.join(_IMPORTERS)}.")
    with _imported(path) as meshes:
        if not meshes:
            raise InputError(f"There is no mesh in {path}.")
        if part and part not in meshes:
            raise InputError(f"There is no mesh {part!r} in {path}{suggestion(part, meshes)}")
        parts = [evaluated_data(item, "", group) for item in ([meshes[part]] if part else meshes.values())]

    def joined(name: str) -> Any:
        arrays = [getattr(one, name) for one in parts]
        return None if any(array is None for array in arrays) else np.concatenate(arrays)

    return MeshData(shown_name(path), joined("triangles"), joined("uvs"), joined("weights"))
