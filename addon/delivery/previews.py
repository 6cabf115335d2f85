"""Results that are only looked at."""

import bpy

from ..files.product import Product
from ..files.recipe import PREVIEW_MARK
from ..media.products import pack_product
from ..tasks.request import Request
from .base import Delivered, Delivery, Origin, scratch_folder


def _is_spare(image: bpy.types.Image) -> bool:
    if not image.get(PREVIEW_MARK) or image.use_fake_user or image.is_dirty:
        return False
    return all(isinstance(user, bpy.types.Screen) for user in bpy.data.user_map(subset=[image])[image])


class PreviewDelivery(Delivery):
    """A picture that replaces the last one and is not kept in the file."""

    def __init__(self, request: Request, origin: Origin) -> None:
        super().__init__(request, origin, scratch_folder())

    def deliver(self, products: list[Product]) -> Delivered:
        for stale in list(filter(_is_spare, bpy.data.images)):
            bpy.data.images.remove(stale)
        (product,) = products
        image = pack_product(product, self.staging, "Texloom Preview", self._recipe)
        image[PREVIEW_MARK] = True
        image.use_fake_user = False
        return Delivered(f"Made {image.name}.", [image], products)
