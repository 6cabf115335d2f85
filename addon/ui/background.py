"""The one task that may be running beside a Blender window."""

import math
import sys
import time
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

import bpy

from ...core.arrays import Image
from ...core.monitor import Monitor
from ..delivery.base import Staging, scratch_folder
from ..files.product import Product
from ..run.blender import SCRIPT, blender_launcher
from ..run.here import needs_blender, run_request
from ..run.process import Worker, end_idle_child
from ..tasks import TASKS
from ..tasks.request import Request
from . import history
from .corrections import corrected
from .editors import redraw_panels
from .icons import icons
from .player import player
from .playing import stop_playing
from .properties import panel_of, task_of
from .status import status, variations

POLL_SECONDS = 0.03
_REDRAW_SECONDS = 0.25  # Each redraw costs a whole window, which would take time from the job.


@dataclass
class BackgroundRun:
    worker: Worker
    delivery: Staging
    timer: bpy.types.Timer
    _redrawn_at: float = -math.inf

    def _show(self, picture: Image) -> None:
        status.set_picture(picture)
        self.delivery.show_preview(picture)

    def poll(self) -> list[Product] | None:
        """Show what the job has done since the last call, and return its products once it has ended."""
        products = self.worker.poll(replace(status.monitor(), on_preview=self._show))
        if time.monotonic() > self._redrawn_at + _REDRAW_SECONDS:
            self._redrawn_at = time.monotonic()
            redraw_panels()
        return products


running: BackgroundRun | None = None


def _launcher(request: Request) -> list[str]:
    """Blender's bare Python starts fastest."""
    if needs_blender(request):
        return blender_launcher()
    return [sys.executable, *getattr(bpy.app, "python_args", ()), SCRIPT]


def run_and_wait(request: Request, staging: Path, monitor: Monitor) -> list[Product]:
    """For scripts. Beside a window a child does the work, since only that may use threads."""
    if bpy.app.background and request.task in TASKS:
        return run_request(request, staging, monitor)
    with closing(Worker(request, staging, scratch_folder(), _launcher(request))) as worker:
        return worker.wait(monitor)


def start(context: bpy.types.Context, request: Request, delivery: Staging) -> BackgroundRun:
    global running
    worker = Worker(request, delivery.staging, scratch_folder(), _launcher(request))
    timer = context.window_manager.event_timer_add(POLL_SECONDS, window=context.window)
    running = BackgroundRun(worker, delivery, timer)
    return running


def stop() -> None:
    """End the run, if there is one, and remove every trace of it."""
    global running
    if running is None:
        return
    run, running = running, None
    run.worker.close()
    run.delivery.close()
    manager = bpy.context.window_manager
    manager.event_timer_remove(run.timer)
    redraw_panels()


def cancel() -> None:
    stop()
    status.reset()
    status.warnings.append("Cancelled.")
    status.bind(panel_of(bpy.context), task_of(panel_of(bpy.context)))


@bpy.app.handlers.persistent
def forget_run(*_: object) -> None:
    """And all that the panel remembers of earlier ones."""
    stop()
    end_idle_child()
    status.reset()
    corrected.found = None
    variations.offer([], [], ())
    history.entries.clear()
    icons.clear()
    player.stop()
    stop_playing()
