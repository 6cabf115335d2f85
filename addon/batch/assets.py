"""A .blend of materials for the Asset Browser. It takes over the Blender that it runs in."""

import shutil
from pathlib import Path
from typing import Any, cast

import bpy

from ...core.inputs.images import channels_like
from ..files.names import blend_relative, shown_name
from ..files.picture import LINEAR, Picture
from ..files.product import FLOW, Product
from ..files.texton import read_texton, texton_role, write_texton
from ..media.color_spaces import in_working_space
from ..media.image_files import stored_values
from ..media.products import aspect_of, can_be_packed, for_exporters, load_product, pack_product
from ..media.scenes import render_floats, render_to
from ..nodes.materials import new_material, put_on
from ..nodes.placement import fit_to_tile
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
    render_floats(scene, "16")
    scene.render.engine = "CYCLES"
    scene.render.film_transparent = True
    scene.render.resolution_x = scene.render.resolution_y = _PREVIEW_SIDE
    scene.cycles.samples = 12
    scene.cycles.use_denoising = False
    bpy.ops.mesh.primitive_uv_sphere_add()
    bpy.ops.object.shade_smooth()
    return context.object


def _image(product: Product, folder: Path, name: str, scratch: Path) -> tuple[Product, bpy.types.Image]:
    """Stills are packed; sequences stay where they are."""
    if product.frames or not can_be_packed(product, folder):
        return product, load_product(product, folder, f"{name}_{product.role}", "")
    for file in product.files:
        shutil.copy(folder / file, scratch)
    product = for_exporters(product, scratch)
    return product, pack_product(product, scratch, f"{name}_{product.role}", "")


def _wire(material: bpy.types.Material, output: Path, products: list[Product], scratch: Path) -> None:
    name = material.name
    if texton_role(products[0]):
        # The first release's ledger does not name the first one's file.
        files = [output, *(output.with_name(product.file) for product in products[1:])]
        textons = [read_texton(file).decoded() for file in files]
        images = [pack_product(write_texton(texton, scratch), scratch, name, "") for texton in textons]
    else:
        loaded = [_image(product, output.parent, name, scratch) for product in products]
        products, images = [product for product, _ in loaded], [image for _, image in loaded]
    Wiring(material).show_all(images, products)
    if not products[0].tiles:
        fit_to_tile(material, aspect_of(images[0], products[0]))


def _render_preview(material: bpy.types.Material, scratch: Path) -> None:
    """From linear light, so that it needs no view of the colour configuration."""
    render_to(bpy.context.scene, scratch / "preview_#.exr")
    rendered = Picture(LINEAR, True, 32, "PREMUL", "", stored_values(scratch / "preview_1.exr"))
    planes = channels_like(in_working_space(rendered).decoded().transpose(2, 0, 1), 4)
    preview: Any = material.preview_ensure()  # the stubs' arrays take no values
    preview.image_size = _PREVIEW_SIDE, _PREVIEW_SIDE
    preview.image_pixels_float.foreach_set(planes.transpose(1, 2, 0)[::-1].clip(0, 1).ravel())


def write_assets(command: Command, target: Path) -> None:
    """`target` is a staged file, which is then moved to the command's output."""
    ball = _studio()
    scratch = Path(bpy.app.tempdir)
    materials: set[bpy.types.ID] = set()
    for name, _, listed in command.arguments["sources"]:
        output, products = Path(name), [Product(**one) for one in listed]
        if not products or products[0].role in ("sound", FLOW):
            continue
        material = new_material(shown_name(Path(output.stem)))
        put_on(material, [ball])
        _wire(material, output, products, scratch)
        _render_preview(material, scratch)
        material.asset_mark()
        material.asset_data.tags.new("Texloom")
        materials.add(material)
    for image in (image for image in bpy.data.images if not image.packed_file and image.filepath_raw):
        image.filepath_raw = blend_relative(Path(image.filepath_raw), command.output.parent)
    bpy.data.libraries.write(str(target), materials, fake_user=True)
