"""Handing a material to a second Blender, and opening it there."""

from pathlib import Path
from typing import Any

import bpy

from ...core.arrays import Array
from ...core.errors import InputError
from ..files.snapshot import Snapshot
from ..media.color_spaces import buffer_of
from ..media.images import path_of
from ..media.quiet import blender_silenced
from ..media.scenes import blender_path, write_blend
from ..nodes.effects.survey import missing
from ..nodes.graph import all_nodes, shown_nodes


def _output(material: bpy.types.Material, engine: Any) -> Any:
    output = material.node_tree and material.node_tree.get_output_node(engine)
    if not output or not any(not link.is_muted for link in output.inputs["Surface"].links):
        raise InputError(f"The material {material.name} has no surface: link a shader to its output.")
    return output


def _is_there(image: Any) -> bool:
    if image.source == "TILED" and not image.packed_files:
        files = (str(path_of(image)).replace("<UDIM>", str(tile.number)) for tile in image.tiles)
        return all(Path(file).is_file() for file in files)
    return path_of(image).is_file() if image.source == "SEQUENCE" else image.size[0] > 0


def _painted(material: bpy.types.Material) -> dict[str, Array]:
    images = {getattr(node, "image", None) for node in all_nodes(material.node_tree)}
    dirty = [image for image in images if image and image.is_dirty]
    for image in (image for image in dirty if image.source != "GENERATED" and image.source != "FILE"):
        raise InputError(f"{image.name} has unsaved paint on its tiles or frames: save or pack it first.")
    return {image.name: buffer_of(image) for image in dirty}


def take_snapshot(material: bpy.types.Material, folder: Path) -> Snapshot:
    scene, target = bpy.context.scene, bpy.context.view_layer.objects.active
    engine = "CYCLES" if scene.render.engine == "CYCLES" else "EEVEE"
    nodes = [one.node for one in shown_nodes(_output(material, engine))]
    painted = _painted(material)
    for image in filter(None, (getattr(node, "image", None) for node in nodes)):
        if not _is_there(image):
            raise missing(image)
    objects = [target] if target and target.active_material == material else []
    if objects and any(node.type == "AMBIENT_OCCLUSION" for node in nodes):
        others = (one for one in bpy.context.view_layer.objects if one != target)
        objects += [one for one in others if one.visible_get() and not one.hide_render]
    for edited in (one for one in objects if one.mode == "EDIT"):
        edited.update_from_editmode()
    path, fps = folder / "snapshot.blend", scene.render.fps / scene.render.fps_base
    # Linked data is written only for the sake of local data that uses it.
    holder = bpy.data.collections.new("Texloom")
    try:
        holder["blocks"] = {str(number): block for number, block in enumerate([material, *objects])}
        write_blend(path, {holder}, path_remap="ABSOLUTE")
        return Snapshot(material.name, str(path), holder.name, scene.frame_current, fps, engine, painted)
    finally:
        bpy.data.collections.remove(holder)


def _repaint(image: Any, pixels: Array) -> None:
    """Cycles reads a file's image from disk again, so a generated one takes its place."""
    height, width, _ = pixels.shape
    is_float, is_data = image.is_float, image.colorspace_settings.is_data
    copy: Any = bpy.data.images.new(
        image.name, width, height, alpha=True, float_buffer=is_float, is_data=is_data
    )
    if not is_float:
        copy.colorspace_settings.name = image.colorspace_settings.name
    is_as_stored = not is_float or image.alpha_mode in ("CHANNEL_PACKED", "NONE")
    copy.alpha_mode = image.alpha_mode if is_as_stored else "PREMUL"
    copy.pixels.foreach_set(pixels.ravel())
    for key, value in image.items():
        copy[key] = value
    name = image.name
    image.user_remap(copy)
    bpy.data.images.remove(image)
    copy.name = name


def open_snapshot(snapshot: Snapshot) -> tuple[Any, Any]:
    """Replace this Blender's file. Return the material, and its object if any."""
    with blender_silenced():
        bpy.ops.wm.open_mainfile(filepath=blender_path(Path(snapshot.path)), load_ui=False, use_scripts=False)
        bpy.ops.object.make_local(type="ALL")  # Cycles would not see changes to linked nodes.
    blocks = bpy.data.collections[snapshot.holder]["blocks"]
    material, *objects = (blocks[str(number)] for number in range(len(blocks)))
    scene = bpy.data.scenes.new("Texloom")
    bpy.context.window.scene = scene
    for one in objects:
        scene.collection.objects.link(one)
        one.select_set(False)
    for name, pixels in snapshot.painted.items():
        _repaint(bpy.data.images[name], pixels)
    scene.frame_set(snapshot.frame)
    return material, next(iter(objects), None)


def keep_one_output(material: Any, engine: str) -> Any:
    """Let Cycles render the output that this engine shows, and return that."""
    output = _output(material, engine)
    for other in [one for one in material.node_tree.nodes if one.type == output.type and one != output]:
        material.node_tree.nodes.remove(other)
    output.target = "ALL"
    return output
