"""A .blend of materials for the Asset Browser. It takes over the Blender that it runs in."""

import os
from pathlib import Path
from typing import Any, cast

import bpy

from ..files.product import Product
from ..files.texton import read_texton, write_texton
from ..media.images import read_file
from ..media.movies import render_to, show_plain_colors
from ..media.products import load_product, pack_product
from ..nodes.materials import material_for
from ..nodes.wiring import Wiring
from ..run.command import Command

_PREVIEW_SIDE = 128


def _studio() -> Any:
    """A ball that fills the camera."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    context = bpy.context
    scene: Any = context.scene  # the stubs lack Cycles
    bpy.ops.object.light_add(type="SUN", rotation=(0.9, -0.6, 0))
    cast(bpy.types.SunLight, context.object.data).energy = 3
    bpy.ops.object.camera_add(location=(0, -5, 0), rotation=(1.5708, 0, 0))
    cast(bpy.types.Camera, context.object.data).lens = 82
    scene.camera = context.object
    scene.world = bpy.data.worlds.new("Studio")
    scene.frame_end = 1
    show_plain_colors(scene)
    scene.render.engine = "CYCLES"
    scene.render.film_transparent = True
    scene.render.resolution_x = scene.render.resolution_y = _PREVIEW_SIDE
    scene.cycles.samples = 12
    scene.cycles.use_denoising = False
    bpy.ops.mesh.primitive_uv_sphere_add()
    bpy.ops.object.shade_smooth()
    return context.object


def _images(output: Path, products: list[Product], scratch: Path) -> list[Any]:
    """Stills are packed; sequences stay where they are."""
    if products[0].role == "texton":
        return [pack_product(write_texton(read_texton(output).decoded(), scratch), scratch, output.stem, "")]
    return [
        (load_product if one.frames else pack_product)(one, output.parent, f"{output.stem}_{one.role}", "")
        for one in products
    ]


def write_assets(command: Command, target: Path) -> None:
    """`target` is a staged file, which is then moved to the command's output."""
    ball = _studio()
    scratch = Path(bpy.app.tempdir)
    materials: set[bpy.types.ID] = set()
    for name, _, listed in command.arguments["sources"]:
        output, products = Path(name), [Product(**one) for one in listed]
        if not products or products[0].role == "sound":
            continue
        material = material_for(ball, "new", output.stem)
        Wiring(material).show_all(_images(output, products, scratch), products)
        render_to(bpy.context.scene, scratch / "preview_#.png")
        preview: Any = material.preview_ensure()  # the stubs' arrays take no values
        preview.image_size = _PREVIEW_SIDE, _PREVIEW_SIDE
        preview.image_pixels_float.foreach_set(read_file(scratch / "preview_1.png").pixels.ravel())
        material.asset_mark()
        material.asset_data.tags.new("Texloom")
        materials.add(material)
    for image in (image for image in bpy.data.images if image.source == "SEQUENCE"):
        image.filepath_raw = (
            "//" + Path(os.path.relpath(image.filepath_raw, command.output.parent)).as_posix()
        )
    bpy.data.libraries.write(str(target), materials, fake_user=True)
