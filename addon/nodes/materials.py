"""Finding or making the material that a result goes on."""

import bpy


def ensure_nodes(material: bpy.types.Material) -> None:
    # From 5.0 on every material has nodes, and the switch only warns.
    if material.node_tree is None or bpy.app.version < (5, 0, 0):
        material.use_nodes = True


def _takes_materials(target: bpy.types.Object | None) -> bool:
    if target is None or target.type in {"GPENCIL", "GREASEPENCIL"} or not hasattr(target.data, "materials"):
        return False
    return not (target.library or target.data.library)


def material_for(target: bpy.types.Object | None, choice: str, name: str) -> bpy.types.Material:
    """The object's active material if it was asked for and can be edited, or else a new one on the object."""
    current = target.active_material if target else None
    if (
        choice == "active"
        and current
        and not (current.library or current.override_library or current.grease_pencil)
    ):
        ensure_nodes(current)
        return current
    material = bpy.data.materials.new(name)
    ensure_nodes(material)
    if _takes_materials(target):
        target.active_material = material
    for unused in (item for item in (current, material) if item and not item.users):
        unused.use_fake_user = True  # or saving would drop it
    return material


def lacks_uvs(target: bpy.types.Object | None) -> bool:
    return target is not None and isinstance(target.data, bpy.types.Mesh) and not target.data.uv_layers


def active_material() -> bpy.types.Material | None:
    return getattr(bpy.context.view_layer.objects.active, "active_material", None)
