"""What every operator that can run beside the window has in common."""

from typing import Any

import bpy

from ..delivery.base import Staging
from ..errors import EXPECTED, sentence
from ..files.product import Product
from ..tasks.request import Request
from ..ui import background
from ..ui.editors import refresh_hover
from ..ui.properties import panel_of, task_of
from ..ui.status import status
from .returns import Returned


def is_idle(operator: type[bpy.types.Operator]) -> bool:
    """For a `poll`."""
    if background.running:
        operator.poll_message_set("A Texloom job is already running")
    return not background.running


def _is_meant_to_cancel(context: bpy.types.Context, event: bpy.types.Event) -> bool:
    """Escape stops playback or a render first."""
    if event.type != "ESC" or event.value != "PRESS" or event.is_repeat:
        return False
    is_playing = any(window.screen.is_animation_playing for window in context.window_manager.windows)
    return not is_playing and not bpy.app.is_job_running("RENDER")


class JobOperator(bpy.types.Operator):
    # Without REGISTER: the redo panel would run the whole job again, blocking, at every tweak.
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return is_idle(cls)

    def _succeed(self, delivery: Any, products: list[Product]) -> Returned:
        raise NotImplementedError

    def _fail(self, error: BaseException) -> Returned:
        return self._report_failure(sentence(error), task_of(panel_of(bpy.context)))

    def _report_failure(self, message: str, task: Any) -> Returned:
        """The panel shows the message for as long as it shows this task."""
        status.reset()
        status.error = message
        status.bind(panel_of(bpy.context), task)
        self.report({"ERROR"}, message)
        return {"CANCELLED"}

    def _start(self, context: bpy.types.Context, request: Request, delivery: Staging) -> Returned:
        """Hand the job to a child process, and poll that from now on."""
        try:
            self._run = background.start(context, request, delivery)
        except BaseException:
            delivery.close()
            raise
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def _follow(self, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        if background.running is not self._run:
            return {"CANCELLED", "PASS_THROUGH"}
        if _is_meant_to_cancel(context, event):
            background.cancel()
            return {"CANCELLED"}
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        is_over = True
        try:
            products = self._run.poll()
            if products is None:
                is_over = False
                return {"PASS_THROUGH"}
            return self._succeed(self._run.delivery, products)
        except EXPECTED as error:
            return self._fail(error)
        finally:
            if is_over:
                background.stop()

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        outcome = self._follow(context, event)
        if background.running is not self._run:  # However it ended, its buttons are replaced.
            refresh_hover(context)
        return outcome

    def cancel(self, context: bpy.types.Context) -> None:
        if background.running is getattr(self, "_run", False):
            background.stop()
