"""The one job that may be running beside a Blender window."""

import sys
from dataclasses import dataclass
from typing import Any

import bpy

from .delivery import Delivery, scratch_folder
from .status import redraw_panels, status
from .tasks.base import Request
from .worker.process import SCRIPT, Worker, blender_launcher

_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class BackgroundJob:
    worker: Worker
    delivery: Delivery
    timer: Any


running: BackgroundJob | None = None


def launcher(request: Request) -> list[str]:
    """Blender's bare Python starts fastest."""
    return (
        blender_launcher()
        if request.needs_blender
        else [sys.executable, *getattr(bpy.app, "python_args", ()), SCRIPT]
    )


def start(context: Any, request: Request, delivery: Delivery) -> BackgroundJob:
    global running
    worker = Worker(request, delivery.staging, scratch_folder(), launcher(request))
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
    redraw_panels()


def cancel() -> None:
    stop()
    status.reset()
    status.notes.append("Cancelled.")


@bpy.app.handlers.persistent
def forget_job(*_: Any) -> None:
    stop()
    status.reset()
