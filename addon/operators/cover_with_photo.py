"""Making a material of a photo, and laying it over the active one."""

from contextlib import closing
from dataclasses import replace
from typing import Any

import bpy

from ..delivery.base import Origin
from ..delivery.materials import CoverDelivery
from ..delivery.sources import source_paths
from ..errors import EXPECTED
from ..files.photo_sets import without_maps
from ..files.product import Product
from ..run.readers import BlendReader
from ..tasks.synthesize import SYNTHESIZE
from ..ui import background
from ..ui.corrections import corrected
from ..ui.opening import chosen_paths, opened
from ..ui.photos import noticed_maps
from ..ui.properties import PANEL_DEFAULTS, panel_of, task_of
from ..ui.status import status
from .cover_with import can_cover
from .job import JobOperator, is_idle
from .open_photos import browser_properties
from .returns import Returned


class TEXLOOM_OT_cover_with_photo(JobOperator):
    bl_idname = "texloom.cover_with_photo"
    bl_label = "Cover"
    bl_description = "Make a material of a photo, such as moss or snow, and let it fill this one's hollows"
    __annotations__ = browser_properties()
    _is_invoked = False

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return is_idle(cls) and can_cover(cls, context)

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        self._is_invoked = True
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def _succeed(self, delivery: CoverDelivery, products: list[Product]) -> Returned:
        summary = delivery.deliver(products).summary
        status.notes.clear()  # They would show under the result that was covered.
        status.bind(panel_of(bpy.context), task_of(panel_of(bpy.context)))
        self.report({"INFO"}, summary)
        return {"FINISHED"}

    def _cover(self: Any, context: bpy.types.Context) -> Returned:
        panel, reader = panel_of(context), BlendReader()
        photo = opened(without_maps(chosen_paths(self, 1))[0])
        side = max(panel.width, panel.height)
        arguments = {"exemplar": photo, "maps": noticed_maps(photo)[0], "width": side, "height": side}
        request = replace(SYNTHESIZE.request(PANEL_DEFAULTS | arguments, reader), seeks_bricks=True)
        origin = Origin(is_try=False, sources=source_paths(reader.paths))
        delivery = CoverDelivery(request, origin, context.view_layer.objects.active)
        if self._is_invoked:
            return self._start(context, request, delivery)
        with closing(delivery):
            return self._succeed(
                delivery, background.run_and_wait(request, delivery.staging, status.monitor(False))
            )

    def execute(self, context: bpy.types.Context) -> Returned:
        status.reset()
        corrected.expect(None)
        try:
            return self._cover(context)
        except (*EXPECTED, RuntimeError) as error:
            return self._fail(error)
