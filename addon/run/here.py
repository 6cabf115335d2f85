"""Running a request in this process."""

from dataclasses import replace
from pathlib import Path

from ...core.monitor import Monitor
from ...core.settings.spec import Settings
from ..files.product import Product
from ..files.recordings import Recording
from ..files.snapshot import Snapshot
from ..tasks import TASKS
from ..tasks.request import Request
from ..tasks.sequence import SequenceSettings
from ..tasks.settings import SetSettings
from .blender import require_blender


def needs_blender(request: Request[Settings]) -> bool:
    """Only Blender can read and write movies and sounds, and render."""
    wants_movie = isinstance(request.settings, SequenceSettings) and request.settings.mp4
    return wants_movie or any(isinstance(item, Recording | Snapshot) for item in request.inputs.values())


def _run_task(request: Request[Settings], folder: Path, monitor: Monitor) -> list[Product]:
    widths: list[float] = []
    products = TASKS[request.task].run(request, folder, replace(monitor, on_photo_width=widths.append))
    return [replace(product, photo_width=float(next(iter(widths), 0))) for product in products]


def run_request(request: Request[Settings], folder: Path, monitor: Monitor) -> list[Product]:
    for note in request.notes:
        monitor.note(note)
    if isinstance(request.settings, SetSettings) and (request.settings.photo_is, request.photo_role) == (
        "auto",
        "normal",
    ):
        monitor.note("The photo is read as a normal map; Photo Type changes that.")
    if not needs_blender(request):
        return _run_task(request, folder, monitor)
    require_blender()
    from .with_blender import run_with_blender  # a child that needs no Blender has no bpy

    return run_with_blender(request, folder, monitor)
