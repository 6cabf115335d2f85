"""What every operator that runs a task has in common."""

from contextlib import closing, suppress
from dataclasses import replace
from typing import Any, ClassVar, cast

import bpy

from ..delivery.base import Delivery, Origin
from ..delivery.choosing import delivery_for
from ..delivery.sources import source_paths
from ..errors import EXPECTED, sentence
from ..files.product import Product
from ..run.readers import BlendReader
from ..tasks.request import Request
from ..tasks.task import MissingInputError, Result, Task
from ..ui import background
from ..ui.corrections import corrected
from ..ui.leftovers import record_job
from ..ui.properties import Panel, operator_properties, panel_of, task_of
from ..ui.readiness import lacks_folder
from ..ui.showing import show_delivered
from ..ui.status import status, variations
from .arguments import gather
from .job import JobOperator
from .returns import Returned


def press(operator: str, **arguments: Any) -> None:
    """Run an operator as its button would."""
    with suppress(RuntimeError):  # The panel shows it.
        getattr(cast(Any, bpy.ops).texloom, operator)("INVOKE_DEFAULT", **arguments)


def generate(context: bpy.types.Context, **arguments: Any) -> Returned:
    """What the Generate button does, for operators that end in it."""
    if lacks_folder(panel_of(context)):
        press("choose_folder")
    else:
        press(task_of(panel_of(context)).name, from_panel=True, **arguments)
    return {"FINISHED"}


class TaskOperator(JobOperator):
    """From a script it runs to the end. From the interface it hands over to a child process."""

    task: ClassVar[Task]

    def _prepare(self, panel: Panel = None) -> tuple[Request, Delivery]:
        status.reset()
        self._is_from_panel = panel is not None
        # A preview's messages belong to the job that the panel shows.
        self._shown_task = task_of(panel) if panel and self.task.result is Result.PREVIEW else self.task
        arguments, reader = gather(self.properties, self.task, panel), BlendReader()
        request = self.task.request(arguments, reader)
        is_button = cast(Any, self).from_panel
        self._origin = Origin(self._is_from_panel, source_paths(reader.paths), is_button)
        self._panel_state = variations.state_of(panel_of(bpy.context))
        has_panels_photo = self.task.takes_one_photo and not cast(Any, self).exemplar
        corrected.expect(panel if has_panels_photo else None)
        if is_button and self.task is task_of(panel):
            record_job(panel)
        delivery = delivery_for(request, arguments, self._origin)
        return replace(request, seeks_bricks=delivery.estimates_size), delivery

    def _succeed(self, delivery: Delivery, products: list[Product]) -> Returned:
        summary = show_delivered(self.task, delivery.deliver(products), self._origin, self._panel_state)
        notes = [] if self._is_from_panel else status.notes  # the panel shows them
        self.report({"WARNING" if status.warnings else "INFO"}, " ".join([*notes, summary, *status.warnings]))
        status.bind(panel_of(bpy.context), self._shown_task)
        return {"FINISHED"}

    def _fail(self, error: BaseException) -> Returned:
        is_for_script = isinstance(error, MissingInputError) and not self._is_from_panel
        message = cast(MissingInputError, error).for_scripts if is_for_script else sentence(error)
        return self._report_failure(message, self._shown_task)

    def execute(self, context: bpy.types.Context) -> Returned:
        try:
            request, delivery = self._prepare(panel_of(context) if cast(Any, self).from_panel else None)
            with closing(delivery):
                products = background.run_and_wait(
                    request, delivery.staging, status.monitor(self._is_from_panel)
                )
                return self._succeed(delivery, products)
        except EXPECTED as error:
            return self._fail(error)

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        try:
            return self._start(context, *self._prepare(panel_of(context)))
        except EXPECTED as error:
            return self._fail(error)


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
