"""Materials for the Asset Browser, with previews. This takes over the Blender that it runs in."""

from pathlib import Path
from typing import Any, cast

import bpy

from ...core.inputs.images import channels_like
from ...core.monitor import Monitor
from ..files.names import file_stem
from ..files.picture import LINEAR, Picture
from ..files.product import Product
from ..files.snapshot import Snapshot
from ..media.color_spaces import in_working_space
from ..media.image_files import stored_values
from ..media.scenes import render_floats, render_to, write_blend
from ..nodes import placement
from ..nodes.arrival import fit_on_arrival
from ..nodes.displacement import refit
from ..nodes.graph import all_nodes
from ..nodes.materials import put_on
from ..nodes.tracing import is_made_for_mesh
from ..tasks.materials import AssetSettings
from .snapshots import open_snapshot

_PREVIEW_SIDE = 128
_TILES_ACROSS_BALL = 1.2


def studio() -> Any:
    """Set up the empty scene, and return a ball of radius 1 that fills its camera."""
    context = bpy.context
    scene: Any = context.scene  # the stubs lack Cycles
    bpy.ops.object.light_add(type="SUN", rotation=(0.9, -0.6, 0))
    cast(bpy.types.SunLight, context.object.data).energy = 3
    bpy.ops.object.camera_add(location=(0, -5, 0), rotation=(1.5708, 0, 0))
    cast(bpy.types.Camera, context.object.data).lens = 82
    scene.camera = context.object
    scene.world = bpy.data.worlds.new("Studio")
    scene.frame_end = 1
    render_floats(scene, "16")
    scene.render.engine = "CYCLES"
    scene.render.film_transparent = True
    scene.render.resolution_x = scene.render.resolution_y = _PREVIEW_SIDE
    scene.cycles.samples = 12
    scene.cycles.use_denoising = False
    bpy.ops.mesh.primitive_uv_sphere_add()
    bpy.ops.object.shade_smooth()
    return context.object


def mark_with_preview(material: bpy.types.Material) -> None:
    """Make an asset of the ball's material. The preview comes from linear light, so it needs no view."""
    scratch = Path(bpy.app.tempdir)
    render_to(bpy.context.scene, scratch / "preview_#.exr")
    rendered = Picture(LINEAR, True, 32, "PREMUL", "", stored_values(scratch / "preview_1.exr"))
    planes = channels_like(in_working_space(rendered).decoded().transpose(2, 0, 1), 4)
    preview: Any = material.preview_ensure()  # the stubs' arrays take no values
    preview.image_size = _PREVIEW_SIDE, _PREVIEW_SIDE
    preview.image_pixels_float.foreach_set(planes.transpose(1, 2, 0)[::-1].clip(0, 1).ravel())
    material.asset_mark()
    material.asset_data.tags.new("Texloom", skip_if_exists=True)


def _pack(images: set[Any], monitor: Monitor) -> None:
    for image in (image for image in images if not image.packed_file):
        if image.source in ("SEQUENCE", "MOVIE"):
            monitor.warn(f"The frames of {image.name} stay where they are, and the asset needs them there.")
        elif image.source != "GENERATED" or image.is_dirty:
            image.pack()


def _scale_studio(ball: Any, factor: float) -> None:
    """The ball grows with the tile, so that a wall and a cloth both show their features."""
    camera = cast(Any, bpy.context.scene.camera)
    ball.scale, camera.location = (factor,) * 3, camera.location * factor
    camera.data.clip_start, camera.data.clip_end = factor, 10 * factor


def write_asset(snapshot: Snapshot, settings: AssetSettings, folder: Path, monitor: Monitor) -> list[Product]:
    material, target = open_snapshot(snapshot)
    images = {getattr(node, "image", None) for node in all_nodes(material.node_tree)} - {None}
    has_size = placement.has_mapping(material) and not any(map(is_made_for_mesh, images))
    size = placement.size_on(target, material) if target else placement.size(material)
    bpy.data.batch_remove(list(bpy.context.scene.objects))
    ball = studio()
    put_on(material, [ball])
    if has_size:
        _scale_studio(ball, size * _TILES_ACROSS_BALL / 2)
        placement.set_size(material, size)
        refit(material)
        fit_on_arrival(material)
    _pack(images, monitor)
    monitor.progress(0.5)
    material.name = settings.result_name or snapshot.name
    mark_with_preview(material)
    if has_size:
        material.asset_data.description = f"One tile is {size:.3g} m wide."
    file = f"{file_stem(settings.result_name or snapshot.name)}.blend"
    write_blend(folder / file, {material}, path_remap="ABSOLUTE")
    return [Product(file, "", "NONE")]
