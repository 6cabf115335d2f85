"""A .blend of materials for the Asset Browser. It takes over the Blender that it runs in."""

import shutil
from pathlib import Path

import bpy

from ..export.assets import mark_with_preview, studio
from ..files.names import blend_relative, shown_name
from ..files.product import FLOW, Product
from ..files.texton import read_texton, texton_role, write_texton
from ..media.products import aspect_of, can_be_packed, for_exporters, load_product, pack_product
from ..media.scenes import write_blend
from ..nodes.materials import new_material, put_on
from ..nodes.placement import fit_to_tile
from ..nodes.wiring import Wiring
from ..run.command import Command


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


def write_assets(command: Command, target: Path) -> None:
    """`target` is a staged file, which is then moved to the command's output."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    ball = studio()
    scratch = Path(bpy.app.tempdir)
    materials: set[bpy.types.ID] = set()
    for name, _, listed in command.arguments["sources"]:
        output, products = Path(name), [Product(**one) for one in listed]
        if not products or products[0].role in ("sound", FLOW):
            continue
        material = new_material(shown_name(Path(output.stem)))
        put_on(material, [ball])
        _wire(material, output, products, scratch)
        mark_with_preview(material)
        materials.add(material)
    for image in (image for image in bpy.data.images if not image.packed_file and image.filepath_raw):
        image.filepath_raw = blend_relative(Path(image.filepath_raw), command.output.parent)
    write_blend(target, materials)
