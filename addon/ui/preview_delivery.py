"""Results that are only looked at."""

import bpy
import numpy as np

from ..files.product import Product
from ..files.recipe import PREVIEW_MARK
from ..files.thumbnail import thumbnail
from ..media.images import read_pixels
from ..media.products import pack_product
from ..tasks.animate import MOTION_PREVIEW
from ..tasks.choices import COLUMNS
from ..tasks.request import Request
from .delivery import Delivery, Origin, scratch_folder
from .editors import redraw_panels, show_image
from .icons import icons
from .properties import panel_of
from .status import PREVIEW, status, variations


def _is_spare(image: bpy.types.Image) -> bool:
    if not image.get(PREVIEW_MARK) or image.use_fake_user or image.is_dirty:
        return False
    return all(isinstance(user, bpy.types.Screen) for user in bpy.data.user_map(subset=[image])[image])


def _next_frame() -> float | None:
    """For as long as the panel's settings are those of the preview."""
    panel = panel_of(bpy.context)
    redraw_panels()
    return (
        1 / min(bpy.context.scene.render.fps, 30)
        if panel.task == "ANIMATE" and variations.offered(panel)
        else None
    )


def start_playing() -> None:
    if not bpy.app.background and not bpy.app.timers.is_registered(_next_frame):
        bpy.app.timers.register(_next_frame)


def stop_playing() -> None:
    if bpy.app.timers.is_registered(_next_frame):
        bpy.app.timers.unregister(_next_frame)


class PreviewDelivery(Delivery):
    """A picture that replaces the last one and is not kept in the file."""

    def __init__(self, request: Request, origin: Origin) -> None:
        self._task = request.task
        self._state = variations.state_of(panel_of(bpy.context))
        super().__init__(request, origin, scratch_folder())

    def deliver(self, products: list[Product]) -> str:
        for stale in list(filter(_is_spare, bpy.data.images)):
            bpy.data.images.remove(stale)
        (product,) = products
        image = pack_product(product, self.staging, "Texloom Preview", self._recipe)
        image[PREVIEW_MARK] = True
        image.use_fake_user = False
        sheet = read_pixels(image).decoded()
        if self._task == MOTION_PREVIEW.name:
            variations.offer(product.choices, np.vsplit(sheet, len(product.choices)), self._state)
            start_playing()
            return "The motion plays in the panel."
        if product.choices:
            rows = np.vsplit(sheet, len(product.choices) // COLUMNS)
            variations.offer(
                product.choices, [cell for row in rows for cell in np.hsplit(row, COLUMNS)], self._state
            )
            return "Click a variation to make it."
        icons.set(PREVIEW, thumbnail(sheet))
        status.preview_task = self._task
        show_image(image, tiles=self._task != "photo_preview")
        return f"Made {image.name}."
