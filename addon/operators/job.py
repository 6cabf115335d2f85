"""What every operator that runs a task has in common."""

from contextlib import closing
from dataclasses import asdict
from typing import Any

import bpy

from ...core.monitor import Monitor
from .. import background
from ..delivery import Delivery, delivery_for
from ..errors import EXPECTED, sentence
from ..media.maps import find_maps
from ..media.sources import read_source
from ..properties import operator_properties
from ..status import redraw_panels, status
from ..tasks.base import Request, Task
from .arguments import gather


class JobOperator:
    """From a script it runs to the end. From the interface it hands over to a child process."""

    task: Task
    # Without REGISTER: the redo panel would run the whole job again, blocking, at every tweak.
    bl_options: Any = {"UNDO"}
    properties: Any
    report: Any

    @classmethod
    def poll(cls: Any, context: Any) -> bool:
        if background.running:
            cls.poll_message_set("A Texloom job is already running")
        return not background.running

    def _prepare(self, context: Any, panel: Any = None) -> tuple[Request, Delivery]:
        status.reset()
        given = gather(self, self.task, panel)
        request = self.task.request(given, read_source, find_maps)
        scene = asdict(self.task.scene.of({name: given[name] for name in self.task.scene.specs()}))
        return request, delivery_for(request, scene, context)

    def _succeed(self, summary: str) -> set[Any]:
        status.notes.append(summary)
        self.report({"INFO"}, " ".join(status.notes))
        return {"FINISHED"}

    def _fail(self, error: BaseException) -> set[Any]:
        status.drop_preview()
        status.error = sentence(error)
        self.report({"ERROR"}, status.error)
        return {"CANCELLED"}

    def execute(self, context: Any) -> set[Any]:
        try:
            request, delivery = self._prepare(context)
            with closing(delivery):
                products = self.task.run(request, delivery.staging, Monitor(on_note=status.notes.append))
                return self._succeed(delivery.deliver(products))
        except EXPECTED as error:
            return self._fail(error)

    def invoke(self, context: Any, event: Any) -> set[Any]:
        delivery = None
        try:
            request, delivery = self._prepare(context, context.scene.texloom)
            self._job = background.start(context, request, delivery)
        except EXPECTED as error:
            if delivery:
                delivery.close()
            return self._fail(error)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> set[Any]:
        if background.running is not self._job:
            return {"CANCELLED", "PASS_THROUGH"}
        if event.type == "ESC" and event.value == "PRESS":
            background.cancel()
            return {"CANCELLED"}
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        over = True
        try:
            products = self._job.worker.poll(status.monitor())
            over = products is not None
            if over:
                status.drop_preview()
            return (
                {"PASS_THROUGH"} if products is None else self._succeed(self._job.delivery.deliver(products))
            )
        except EXPECTED as error:
            return self._fail(error)
        finally:
            redraw_panels()
            if over:
                background.stop()

    def cancel(self, context: Any) -> None:
        if background.running is self._job:
            background.stop()


def job_operator(task: Task) -> type:
    """The operator `texloom.<task>`, with a property for each setting and image."""
    members = {
        "task": task,
        "bl_idname": f"texloom.{task.name}",
        "bl_label": f"Generate {task.label}",
        "bl_description": task.help,
        "__annotations__": operator_properties(task),
    }
    return type(f"TEXLOOM_OT_{task.name}", (JobOperator, bpy.types.Operator), members)
