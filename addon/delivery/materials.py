"""Materials that are made of a result after it was delivered, or that cover another."""

from dataclasses import replace
from typing import Any

import bpy

from ...core.errors import InputError
from ..files.product import Product
from ..media.products import aspect_of, for_exporters, product_of
from ..nodes import placement
from ..nodes.displacement import refit
from ..nodes.effects.lookups import lookups_of
from ..nodes.effects.stack import covered, require_coverable
from ..nodes.materials import lacks_uvs, new_material, put_on, takes_materials
from ..nodes.real_size import estimate_size
from ..nodes.roles import ROLE
from ..nodes.wiring import Wiring
from ..tasks.request import Request
from .base import Delivered, Origin, scratch_folder
from .images import ImageDelivery
from .places import ImagePlace
from .results import task_behind

FIRST_COVER = "patches", 0.35  # a border and an amount that show both materials on any object


def material_of(images: list[bpy.types.Image], is_box: bool) -> bpy.types.Material:
    """Return a new material that shows a result's images."""
    material = new_material(images[0].name)
    products = [product_of(image, image.get(ROLE, "color")) for image in images]
    Wiring(material, is_box).show_all(images, products)
    placement.set_box(material, is_box)
    task = task_behind(images[0])
    if task and not (task.reads("mesh") or task.repairs_photo or images[0].source == "TILED"):
        placement.fit_to_tile(material, aspect_of(images[0], products[0]))
    return material


def cover(target: Any, top: bpy.types.Material, border: str, amount: float, attribute: str = "") -> str:
    """Give an object a copy of its material that another covers, and return the copy's name."""
    material = covered(target.active_material, top, border, attribute, amount)
    put_on(material, [target])
    refit(material)
    return material.name


class CoverDelivery(ImageDelivery):
    """A result that covers an object's material, and is on no material of its own."""

    def __init__(self, request: Request, origin: Origin, target: bpy.types.Object) -> None:
        self._object_name = target.name
        self._required_target()
        super().__init__(request, origin, ImagePlace(), scratch_folder())

    def _required_target(self) -> Any:
        target: Any = bpy.data.objects.get(self._object_name)
        if not takes_materials(target) or not target.active_material:
            raise InputError(f"{self._object_name} has no material that can be covered.")
        require_coverable(target.active_material)
        return target

    def deliver(self, products: list[Product]) -> Delivered:
        target = self._required_target()  # The artist may have changed it during the job.
        delivered = super().deliver([for_exporters(product, self.staging) for product in products])
        top = material_of(
            delivered.blocks, lacks_uvs(target) or lookups_of(target.active_material).is_on_shape
        )
        estimate_size(top, products[0].brick_length)
        name = cover(target, top, *FIRST_COVER)
        bpy.data.materials.remove(top)  # The cover holds a copy of its nodes.
        return replace(delivered, summary=f"Made {name}.")
