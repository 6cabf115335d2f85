"""What every operator that runs a task has in common."""

from contextlib import closing, suppress
from typing import Any, ClassVar, cast

import bpy

from ..delivery.base import Delivered, Delivery, Origin
from ..delivery.choosing import delivery_for
from ..delivery.sources import source_paths
from ..errors import EXPECTED, sentence
from ..run.here import run_request
from ..run.readers import BlendReader
from ..tasks.request import Request
from ..tasks.task import MissingInputError, Result, Task
from ..ui import background
from ..ui.editors import redraw_panels, refresh_hover
from ..ui.properties import Panel, operator_properties, panel_of, task_of
from ..ui.showing import show_delivered
from ..ui.status import status, variations
from .arguments import gather
from .returns import Returned


def is_idle(operator: type[bpy.types.Operator]) -> bool:
    """For a `poll`."""
    if background.running:
        operator.poll_message_set("A Texloom job is already running")
    return not background.running


def generate(context: bpy.types.Context, **arguments: Any) -> Returned:
    """What the Generate button does, for operators that end in it."""
    with suppress(RuntimeError):  # the panel shows it
        getattr(cast(Any, bpy.ops).texloom, task_of(panel_of(context)).name)(
            "INVOKE_DEFAULT", from_panel=True, **arguments
        )
    return {"FINISHED"}


def _is_meant_to_cancel(context: bpy.types.Context, event: bpy.types.Event) -> bool:
    """Escape stops playback or a render first."""
    if event.type != "ESC" or event.value != "PRESS" or event.is_repeat:
        return False
    is_playing = any(window.screen.is_animation_playing for window in context.window_manager.windows)
    return not is_playing and not bpy.app.is_job_running("RENDER")


class TaskOperator(bpy.types.Operator):
    """From a script it runs to the end. From the interface it hands over to a child process."""

    task: ClassVar[Task]
    # Without REGISTER: the redo panel would run the whole job again, blocking, at every tweak.
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return is_idle(cls)

    def _prepare(self, panel: Panel = None) -> tuple[Request, Delivery]:
        status.reset()
        self._is_from_panel = panel is not None
        # A preview's messages belong to the job that the panel shows.
        self._shown_task = task_of(panel) if panel and self.task.result is Result.PREVIEW else self.task
        arguments, reader = gather(self.properties, self.task, panel), BlendReader()
        request = self.task.request(arguments, reader)
        self._origin = Origin(self._is_from_panel, source_paths(reader.paths))
        self._panel_state = variations.state_of(panel_of(bpy.context))
        return request, delivery_for(request, arguments, self._origin)

    def _succeed(self, delivered: Delivered) -> Returned:
        summary = show_delivered(self.task, delivered, self._origin, self._panel_state)
        notes = [] if self._is_from_panel else status.notes  # the panel shows them
        self.report({"WARNING" if status.warnings else "INFO"}, " ".join([*notes, summary, *status.warnings]))
        status.bind(panel_of(bpy.context), self._shown_task)
        return {"FINISHED"}

    def _fail(self, error: BaseException) -> Returned:
        is_for_script = isinstance(error, MissingInputError) and not self._is_from_panel
        status.reset()
        status.error = cast(MissingInputError, error).for_scripts if is_for_script else sentence(error)
        status.bind(panel_of(bpy.context), self._shown_task)
        self.report({"ERROR"}, status.error)
        return {"CANCELLED"}

    def execute(self, context: bpy.types.Context) -> Returned:
        try:
            request, delivery = self._prepare(panel_of(context) if cast(Any, self).from_panel else None)
            with closing(delivery):
                products = run_request(request, delivery.staging, status.monitor(self._is_from_panel))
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
        if _is_meant_to_cancel(context, event):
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
            return self._succeed(self._run.delivery.deliver(products))
        except EXPECTED as error:
            return self._fail(error)
        finally:
            redraw_panels()
            if is_over:
                background.stop()
                refresh_hover(context)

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
