"""What the operators share that hand the active material to a second Blender."""

from contextlib import closing
from typing import Any

import bpy

from ...core.settings.spec import Settings
from ..delivery.exports import FolderExport
from ..errors import EXPECTED
from ..export.snapshots import take_snapshot
from ..files.product import Product
from ..nodes.materials import active_material
from ..tasks.materials import MATERIAL
from ..tasks.request import Request
from ..ui import background
from ..ui.properties import panel_of, task_of
from ..ui.status import status
from .job import JobOperator, is_idle
from .returns import Returned


class MaterialJobOperator(JobOperator):
    """From a script it waits for the second Blender. From the interface it does not."""

    _is_invoked = False

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Select an object that has a material")
        return active_material() is not None and is_idle(cls)

    def _run_job(self, context: bpy.types.Context) -> Returned:
        raise NotImplementedError

    def _deliver(self, export: FolderExport, products: list[Product]) -> str:
        """Put the files in their places, and return what to tell the artist."""
        raise NotImplementedError

    def _hand_over(self, job: str, settings: Settings, export: FolderExport, first_file: str) -> Returned:
        try:
            export.require_free([first_file])
            snapshot = take_snapshot(active_material(), export.staging)
        except BaseException:
            export.close()
            raise
        request = Request(job, settings, {MATERIAL: snapshot}, [])
        if self._is_invoked:
            return self._start(bpy.context, request, export)
        with closing(export):
            return self._succeed(
                export, background.run_and_wait(request, export.staging, status.monitor(False))
            )

    def _succeed(self, delivery: Any, products: list[Product]) -> Returned:
        summary = status.done = self._deliver(delivery, products)
        status.bind(panel_of(bpy.context), task_of(panel_of(bpy.context)))
        self.report({"WARNING" if status.warnings else "INFO"}, " ".join([summary, *status.warnings]))
        return {"FINISHED"}

    def execute(self, context: bpy.types.Context) -> Returned:
        status.reset()
        try:
            return self._run_job(context)
        except EXPECTED as error:
            return self._fail(error)
