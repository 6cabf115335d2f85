"""The child's side: run requests one after another, and report on each."""

import atexit
import io
import json
import os
import queue
import shutil
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...core.arrays import Image
from ...core.monitor import Corrections, Monitor
from ...core.transforms.thumbnail import thumbnail
from ..errors import EXPECTED, sentence
from ..files.staging import retried, write_whole
from . import protocol
from .here import run_request

_PREVIEW_SIDE = 512


def _watch_parent(leftovers: list[Path], on_line: Callable[[bytes], object]) -> None:
    """The parent holds the other end of standard input, so it closes however the parent ends."""
    # A job fails once its folder is gone, and must not end the process before the others are removed.
    ending = threading.Lock()
    atexit.register(ending.acquire)

    def watch() -> None:
        text = b""
        while part := os.read(0, 4096):
            *lines, text = (text + part).split(b"\n")
            for line in lines:
                on_line(line)
        ending.acquire()
        blenders = [sys.modules["bpy"].app.tempdir] if hasattr(sys.modules.get("bpy"), "app") else []
        for folder in filter(None, [*leftovers, *blenders]):
            shutil.rmtree(folder, ignore_errors=True)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def requests_from_parent(
    leftovers: list[Path], folders_of: Callable[[Any], list[Path]], idle_seconds: float | None = None
) -> Iterator[Any]:
    """Yield each line of JSON that the parent sends.

    If the parent ends, this process removes the `leftovers`, which each request's folders join, and ends too.
    """
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def accept(line: bytes) -> None:
        request = json.loads(line)
        leftovers.extend(folders_of(request))
        requests.put(request)

    _watch_parent(leftovers, accept)
    with suppress(queue.Empty):
        while True:
            yield requests.get(timeout=idle_seconds)


def _send(folder: Path, kind: str, value: object) -> None:
    def append() -> None:
        with (folder / protocol.EVENTS).open("a") as events:
            events.write(json.dumps([kind, value]) + "\n")

    retried(append)


def _send_preview(folder: Path, image: Image) -> None:
    buffer = io.BytesIO()
    np.save(buffer, thumbnail(image, _PREVIEW_SIDE))
    with suppress(PermissionError):  # Windows, while Blender reads the last one
        write_whole(folder / protocol.PREVIEW, buffer.getvalue())
        _send(folder, "preview", None)


def _send_corrections(folder: Path, corrections: Corrections) -> None:
    """The panel shows only those of the first photo."""
    if not (folder / protocol.CORRECTIONS).exists():
        protocol.save_corrections(corrections, folder)
        _send(folder, "corrections", None)


def _outcome(folder: Path, staging: Path) -> tuple[str, object]:
    monitor = Monitor(
        partial(_send, folder, "progress"),
        partial(_send_preview, folder),
        partial(_send, folder, "note"),
        on_corrections=partial(_send_corrections, folder),
    )
    try:
        products = run_request(protocol.load_request(folder), staging, monitor)
    except EXPECTED as error:
        return "error", sentence(error)
    return "done", [vars(product) for product in products]


def main(arguments: list[str]) -> int:
    """Each line of standard input names a request's folder and its staging folder."""
    leftovers = [Path(arguments[1])]
    for names in requests_from_parent(leftovers, lambda names: list(map(Path, names)), protocol.IDLE_SECONDS):
        folder, staging = map(Path, names)
        outcome = _outcome(folder, staging)
        del leftovers[1:]  # the products are now the parent's
        _send(folder, *outcome)
    return 0
