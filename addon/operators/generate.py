"""What every operator that runs a task has in common."""

from contextlib import closing
from typing import ClassVar

import bpy

from ...core.monitor import Monitor
from ..errors import EXPECTED, sentence
from ..run.here import run_request
from ..run.readers import BlendReader
from ..tasks.request import Request
from ..tasks.task import Task
from ..ui import background
from ..ui.delivery import Delivery, delivery_for
from ..ui.editors import redraw_panels
from ..ui.properties import Panel, operator_properties, panel_of
from ..ui.status import status
from .arguments import gather
from .returns import Returned


class TaskOperator(bpy.types.Operator):
    """From a script it runs to the end. From the interface it hands over to a child process."""

    task: ClassVar[Task]
    # Without REGISTER: the redo panel would run the whole job again, blocking, at every tweak.
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        if background.running:
            cls.poll_message_set("A Texloom job is already running")
        return not background.running

    def _prepare(self, panel: Panel = None) -> tuple[Request, Delivery]:
        status.reset()
        arguments = gather(self.properties, self.task, panel)
        request = self.task.request(arguments, BlendReader())
        return request, delivery_for(request, arguments)

    def _succeed(self, summary: str) -> Returned:
        status.notes.append(summary)
        self.report({"INFO"}, " ".join(status.notes))
        return {"FINISHED"}

    def _fail(self, error: BaseException) -> Returned:
        status.drop_preview()
        status.error = sentence(error)
        self.report({"ERROR"}, status.error)
        return {"CANCELLED"}

    def execute(self, context: bpy.types.Context) -> Returned:
        try:
            request, delivery = self._prepare()
            with closing(delivery):
                products = run_request(request, delivery.staging, Monitor(on_note=status.notes.append))
                return self._succeed(delivery.deliver(products))
        except EXPECTED as error:
            return self._fail(error)

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        delivery = None
        try:
            request, delivery = self._prepare(panel_of(context))
            self._run = background.start(context, request, delivery)
        except EXPECTED as error:
            if delivery:
                delivery.close()
            return self._fail(error)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        if background.running is not self._run:
            return {"CANCELLED", "PASS_THROUGH"}
        if event.type == "ESC" and event.value == "PRESS":
            background.cancel()
            return {"CANCELLED"}
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        is_over = True
        try:
            products = self._run.worker.poll(status.monitor())
            if products is None:
                is_over = False
                return {"PASS_THROUGH"}
            status.drop_preview()
            return self._succeed(self._run.delivery.deliver(products))
        except EXPECTED as error:
            return self._fail(error)
        finally:
            redraw_panels()
            if is_over:
                background.stop()

    def cancel(self, context: bpy.types.Context) -> None:
        if background.running is self._run:
            background.stop()


def task_operator(task: Task) -> type:
    """The operator `texloom.<task>`, with a property for each setting and image."""
    members = {
        "task": task,
        "bl_idname": f"texloom.{task.name}",
        "bl_label": f"Generate {task.label}",
        "bl_description": task.help,
        "__annotations__": operator_properties(task),
    }
    return type(f"TEXLOOM_OT_{task.name}", (TaskOperator,), members)
