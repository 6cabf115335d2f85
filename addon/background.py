"""The one job that may be running beside a Blender window."""

from dataclasses import dataclass
from typing import Any

import bpy

from .delivery import Delivery, scratch_folder
from .status import redraw_panels, status
from .tasks.base import Request
from .worker.process import Worker

_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class BackgroundJob:
    worker: Worker
    delivery: Delivery
    timer: Any


running: BackgroundJob | None = None


def start(context: Any, request: Request, delivery: Delivery) -> BackgroundJob:
    global running
    worker = Worker(request, delivery.staging, scratch_folder(), getattr(bpy.app, "python_args", ()))
    timer = context.window_manager.event_timer_add(_POLL_SECONDS, window=context.window)
    running = BackgroundJob(worker, delivery, timer)
    return running


def stop() -> None:
    """End the job, if there is one, and remove every trace of it."""
    global running
    if running is None:
        return
    job, running = running, None
    job.worker.close()
    job.delivery.close()
    manager: Any = bpy.context.window_manager
    manager.event_timer_remove(job.timer)
    status.drop_preview()
    redraw_panels()


def cancel() -> None:
    stop()
    status.reset()
    status.notes.append("Cancelled.")


@bpy.app.handlers.persistent
def forget_job(*_: Any) -> None:
    stop()
    status.reset()
