"""Blender's side: start a child, poll it, stop it. No threads."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from ...core.errors import InputError
from ...core.monitor import Monitor
from ..files.product import Product
from ..tasks.request import Request
from . import protocol
from .blender import SCRIPT, temporary_files_in


class Worker:
    def __init__(
        self,
        request: Request,
        staging: Path,
        scratch: Path,
        launcher: Sequence[str] = (sys.executable, SCRIPT),
    ) -> None:
        """The child writes its products in `staging`. `scratch` keeps what it learns for the next one."""
        self._folder = Path(tempfile.mkdtemp(prefix="job-", dir=scratch))
        self._events_read = 0
        command = [*launcher, "--worker", self._folder, staging, scratch / "learned.pickle"]
        try:
            protocol.save_request(request, self._folder)
            (self._folder / protocol.EVENTS).touch()
            with (self._folder / protocol.LOG).open("wb") as log:
                self.process = subprocess.Popen(
                    list(map(str, command)),
                    stdin=subprocess.PIPE,
                    stdout=log,
                    stderr=log,
                    env=os.environ | temporary_files_in(self._folder),
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
        except OSError:
            shutil.rmtree(self._folder, ignore_errors=True)
            raise

    def poll(self, monitor: Monitor) -> list[Product] | None:
        """Pass on what happened since the last call. Gives the products at the end, and raises on failure."""
        status = self.process.poll()  # before the events, so that a last one is not missed
        try:
            events = self._new_events()
        except PermissionError:  # on Windows, for a moment
            return None
        for kind, value in events:
            if kind == "progress":
                monitor.progress(value)
            elif kind == "note":
                monitor.note(value)
            elif kind == "preview":
                with suppress(OSError):  # on Windows, while the child replaces it
                    monitor.preview(lambda: np.load(self._folder / protocol.PREVIEW))
            elif kind == "error":
                raise InputError(value)
            else:
                return [Product(**product) for product in value]
        if status is not None:
            raise InputError(self._crash_report(status))
        return None

    def _new_events(self) -> list[list]:
        with (self._folder / protocol.EVENTS).open("rb") as events:
            events.seek(self._events_read)
            lines = [line for line in events if line.endswith(b"\n")]
        self._events_read += sum(map(len, lines))
        return [json.loads(line) for line in lines]

    def _crash_report(self, status: int) -> str:
        if status < 0:
            return f"The job's process was killed (signal {-status}), perhaps for lack of memory."
        log = (self._folder / protocol.LOG).read_text(errors="replace").strip()
        print(log, file=sys.stderr)  # the whole traceback, for a bug report
        return f"The job's process crashed: {log.splitlines()[-1] if log else f'exit code {status}'}."

    def close(self) -> None:
        self.process.kill()
        self.process.communicate()
        shutil.rmtree(self._folder, ignore_errors=True)
