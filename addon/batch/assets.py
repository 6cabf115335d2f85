"""A .blend of materials for the Asset Browser. It takes over the Blender that it runs in."""

import os
from pathlib import Path
from typing import Any

import bpy

from ...core.monitor import Monitor
from ..media.images import load_product, pack_product, read_file
from ..media.movies import render_to
from ..nodes.materials import material_for
from ..nodes.wiring import Wiring
from ..tasks.output import Product
from ..tasks.texton import write_texton

_PREVIEW_SIDE = 128


def _studio() -> Any:
    """A ball that fills the camera."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    context: Any = bpy.context
    bpy.ops.object.light_add(type="SUN", rotation=(0.9, -0.6, 0))
    context.object.data.energy = 3
    bpy.ops.object.camera_add(location=(0, -5, 0), rotation=(1.5708, 0, 0))
    scene, context.object.data.lens = context.scene, 82
    scene.camera, scene.world = context.object, bpy.data.worlds.new("Studio")
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 12, False
    scene.render.resolution_x = scene.render.resolution_y = _PREVIEW_SIDE
    scene.render.film_transparent, scene.view_settings.view_transform, scene.frame_end = True, "Standard", 1
    bpy.ops.mesh.primitive_uv_sphere_add()
    bpy.ops.object.shade_smooth()
    return context.object


def _images(output: Path, products: list[Product], scratch: Path) -> list[Any]:
    """Stills are packed; sequences stay where they are."""
    if products[0].role == "texton":
        return [pack_product(write_texton(read_file(output).exemplar(), scratch), scratch, output.stem, "")]
    return [
        (load_product if one.frames else pack_product)(one, output.parent, f"{output.stem}_{one.role}", "")
        for one in products
    ]


def write_assets(given: dict[str, Any], monitor: Monitor) -> list[Product]:
    ball, materials, scratch = _studio(), set(), Path(bpy.app.tempdir)
    for name, _, listed in given["sources"]:
        output, products = Path(name), [Product(**one) for one in listed]
        if not products or products[0].role == "sound":
            continue
        material = material_for(ball, "new", output.stem)
        Wiring(material).show_all(_images(output, products, scratch), products)
        render_to(bpy.context.scene, scratch / "preview_#.png")
        preview = material.preview_ensure()
        preview.image_size = _PREVIEW_SIDE, _PREVIEW_SIDE
        preview.image_pixels_float.foreach_set(read_file(scratch / "preview_1.png").pixels.ravel())
        material.asset_mark()
        material.asset_data.tags.new("Texloom")
        materials.add(material)
    for image in (image for image in bpy.data.images if image.source == "SEQUENCE"):
        image.filepath_raw = "//" + Path(os.path.relpath(image.filepath_raw, given["home"])).as_posix()
    bpy.data.libraries.write(given["output"], materials, fake_user=True)
    return []
