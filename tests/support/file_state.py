"""All that an artist has in the open file, as plain values that can be compared."""

import zlib

import bpy
import numpy as np

_IGNORED = {"rna_type", "dimensions", "location_absolute", "original"}


def _plain(value):
    if isinstance(value, bpy.types.ID):
        return value.name
    if hasattr(value, "keys"):
        return {key: _plain(value[key]) for key in value.keys()}  # noqa: SIM118
    if hasattr(value, "__len__") and not isinstance(value, str | set):
        return [_plain(one) for one in value]
    return round(value, 5) if isinstance(value, float) else value


def _settings(owner):
    """Of its pointers, only those to data blocks."""
    items = (
        one for one in owner.bl_rna.properties if one.type != "COLLECTION" and one.identifier not in _IGNORED
    )
    values = {one.identifier: getattr(owner, one.identifier) for one in items if not one.is_readonly}
    is_inner = lambda value: isinstance(value, bpy.types.bpy_struct) and not isinstance(value, bpy.types.ID)  # noqa: E731
    return {name: _plain(value) for name, value in values.items() if not is_inner(value)}


def _custom(owner):
    return {key: _plain(owner[key]) for key in owner.keys() if key not in ("cycles", "texloom")}  # noqa: SIM118


def _tree(tree):
    if not tree:
        return None
    nodes = {
        node.name: (
            _settings(node),
            _custom(node),
            [_plain(getattr(one, "default_value", None)) for one in node.inputs],
        )
        for node in tree.nodes
    }
    links = (
        (one.from_socket.path_from_id(), one.to_socket.path_from_id(), one.is_muted) for one in tree.links
    )
    return nodes, sorted(links)


def _checksum(items, name, width):
    values = np.empty(width * len(items), np.float32)
    items.foreach_get(name, values)
    return zlib.crc32(values)


def _mesh(mesh):
    layers = [
        (one.name, one.active, one.active_render, _checksum(one.uv, "vector", 2)) for one in mesh.uv_layers
    ]
    return layers, mesh.color_attributes.keys(), _plain(mesh.materials[:]), _checksum(mesh.vertices, "co", 3)


def _image(image):
    packed = [zlib.crc32(one.packed_file.data) for one in image.packed_files]
    return packed, image.source, image.colorspace_settings.name, image.alpha_mode


def _object(target):
    slots = [_plain(slot.material) for slot in target.material_slots]
    return slots, target.modifiers.keys(), target.mode, target.select_get(), _plain(target.data)


_READERS = {
    "materials": lambda one: (_tree(one.node_tree), one.displacement_method, one.use_raytrace_refraction),
    "node_groups": _tree,
    "images": _image,
    "meshes": _mesh,
    "objects": _object,
    "sounds": lambda one: bool(one.packed_file),
    "speakers": lambda one: _plain(one.sound),
    "collections": lambda one: one.objects.keys(),
    "scenes": lambda one: (
        _settings(one.texloom),
        list(map(_settings, one.texloom.exemplars)),
        one.render.engine,
    ),
}


def used_blocks():
    """Return those that a saved file keeps: what a scene or a fake user leads to."""
    users = bpy.data.user_map()
    used = {one for one in users if one.use_fake_user or isinstance(one, bpy.types.Scene)}
    while more := {one for one, own in users.items() if own & used} - used:
        used |= more
    return used


def file_state(only=None):
    bpy.context.view_layer.update()
    return {
        (kind, block.name): (read(block), _custom(block), block.use_fake_user)
        for kind, read in _READERS.items()
        for block in getattr(bpy.data, kind)
        if only is None or block in only
    }


def differences(before, after, place=()):
    """Yield where two states differ."""
    if isinstance(before, dict) and isinstance(after, dict):
        for key in before.keys() | after.keys():
            yield from differences(before.get(key), after.get(key), (*place, key))
    elif isinstance(before, tuple) and isinstance(after, tuple):
        for number, pair in enumerate(zip(before, after, strict=True)):
            yield from differences(*pair, (*place, number))
    elif before != after:
        yield f"{place}: {str(before)[:80]} became {str(after)[:80]}"
