"""The child's side: run one request and report on it."""

import io
import json
import os
import pickle
import shutil
import threading
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from ...core.arrays import Image
from ...core.inputs import cache
from ...core.monitor import Monitor
from ..errors import EXPECTED, sentence
from ..files.staging import retried, write_whole
from . import protocol
from .here import run_request

_PREVIEW_SIDE = 256


def end_with_parent(*leftovers: Path) -> None:
    """The parent holds the other end of standard input, so it closes however the parent ends."""

    def watch() -> None:
        os.read(0, 1)
        for folder in leftovers:
            shutil.rmtree(folder, ignore_errors=True)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _send(folder: Path, kind: str, value: object) -> None:
    def append() -> None:
        with (folder / protocol.EVENTS).open("a") as events:
            events.write(json.dumps([kind, value]) + "\n")

    retried(append)


def _send_preview(folder: Path, image: Image) -> None:
    buffer = io.BytesIO()
    np.save(buffer, image[:_PREVIEW_SIDE, :_PREVIEW_SIDE])
    with suppress(PermissionError):  # Windows, while Blender reads the last one
        write_whole(folder / protocol.PREVIEW, buffer.getvalue())
        _send(folder, "preview", None)


def main(arguments: list[str]) -> int:
    folder, staging, learned = map(Path, arguments[1:])
    end_with_parent(staging, folder)
    with suppress(Exception):  # a missing or stale cache only costs time
        cache.entries.update(pickle.loads(learned.read_bytes()))
    monitor = Monitor(
        partial(_send, folder, "progress"), partial(_send_preview, folder), partial(_send, folder, "note")
    )
    try:
        products = run_request(protocol.load_request(folder), staging, monitor)
    except EXPECTED as error:
        _send(folder, "error", sentence(error))
        return 1
    with suppress(OSError):
        write_whole(learned, pickle.dumps(cache.entries, pickle.HIGHEST_PROTOCOL))
    _send(folder, "done", [vars(product) for product in products])
    return 0
