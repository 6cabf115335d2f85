"""Finding or making the material that a result goes on."""

from collections.abc import Iterable
from typing import Any

import bpy


def ensure_nodes(material: bpy.types.Material) -> None:
    # From 5.0 on every material has nodes, and the switch only warns.
    if material.node_tree is None or bpy.app.version < (5, 0, 0):
        material.use_nodes = True


def has_surface(target: bpy.types.Object | None) -> bool:
    return (
        target is not None
        and target.type not in {"GPENCIL", "GREASEPENCIL"}
        and hasattr(target.data, "materials")
    )


def is_linked(block: bpy.types.ID) -> bool:
    return bool(block.library or block.override_library)


def takes_materials(target: bpy.types.Object | None) -> bool:
    """A library override can change a slot, but a new one would be gone when the file is opened again."""
    if not has_surface(target) or target.library or target.data.library:
        return False
    return bool(target.material_slots) or not target.data.override_library


def can_be_wired(material: bpy.types.Material | None) -> bool:
    return material is not None and not is_linked(material) and not material.grease_pencil


def new_material(name: str) -> bpy.types.Material:
    material = bpy.data.materials.new(name)
    ensure_nodes(material)
    return material


def put_on(material: bpy.types.Material, targets: Iterable[bpy.types.Object]) -> None:
    """Neither it nor one that it replaces is dropped from the file for lack of users."""
    replaced = []
    for target in targets:
        replaced.append(target.active_material)
        target.active_material = material
    for unused in (item for item in (*replaced, material) if item and not item.users):
        unused.use_fake_user = True


def lacks_uvs(target: bpy.types.Object | None) -> bool:
    return target is not None and isinstance(target.data, bpy.types.Mesh) and not target.data.uv_layers


def pinned_material() -> bpy.types.Material | None:
    """Of the Shader Editor in use."""
    space = bpy.context.space_data
    if (
        isinstance(space, bpy.types.SpaceNodeEditor)
        and space.pin
        and isinstance(space.id, bpy.types.Material)
    ):
        return space.id
    return None


def active_material() -> bpy.types.Material | None:
    return pinned_material() or getattr(bpy.context.view_layer.objects.active, "active_material", None)


def users_of(material: bpy.types.Material) -> list[Any]:
    """Return the meshes that have the material and may be changed, with the active one first."""
    meshes = (one for one in bpy.data.objects if one.type == "MESH" and not one.library)
    users = [one for one in meshes if any(slot.material == material for slot in one.material_slots)]
    return sorted(users, key=lambda one: one != bpy.context.view_layer.objects.active)
