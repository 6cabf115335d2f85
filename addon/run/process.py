"""Blender's side: start a child, poll it, stop it. No threads."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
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
from .here import needs_blender


class _Child:
    """It outlives a job, so that the next finds the photo prepared."""

    def __init__(self, launcher: Sequence[str], scratch: Path) -> None:
        self.launcher, self.last_used = launcher, time.time()
        self.folder = Path(tempfile.mkdtemp(prefix="child-", dir=scratch))
        try:
            with (self.folder / protocol.LOG).open("wb") as log:
                self.process = subprocess.Popen(
                    [*launcher, "--worker", str(self.folder)],
                    stdin=subprocess.PIPE,
                    stdout=log,
                    stderr=log,
                    env=os.environ | temporary_files_in(self.folder),
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
        except OSError:
            shutil.rmtree(self.folder, ignore_errors=True)
            raise

    def suits(self, launcher: Sequence[str]) -> bool:
        is_fresh = time.time() - self.last_used < 0.9 * protocol.IDLE_SECONDS
        return is_fresh and launcher == self.launcher and self.process.poll() is None and self.folder.is_dir()

    def send(self, *folders: Path) -> None:
        assert self.process.stdin
        with suppress(OSError):  # it has crashed, which the next poll reports
            os.write(self.process.stdin.fileno(), json.dumps(list(map(str, folders))).encode() + b"\n")

    def close(self) -> None:
        self.process.kill()
        self.process.communicate()
        shutil.rmtree(self.folder, ignore_errors=True)


_idle: list[_Child] = []  # at most one


def end_idle_child() -> None:
    while _idle:
        _idle.pop().close()


class Worker:
    def __init__(
        self,
        request: Request,
        staging: Path,
        scratch: Path,
        launcher: Sequence[str] = (sys.executable, SCRIPT),
    ) -> None:
        """The child writes its products in `staging`, and talks through a folder in `scratch`."""
        if _idle and not _idle[0].suits(launcher):
            end_idle_child()
        self._child = _idle.pop() if _idle else _Child(launcher, scratch)
        self.process = self._child.process
        self._events_read, self._is_over = 0, False
        self._may_stay = not needs_blender(request)  # a second Blender is too large to keep
        try:
            self._folder = Path(tempfile.mkdtemp(prefix="job-", dir=self._child.folder))
            protocol.save_request(request, self._folder)
            (self._folder / protocol.EVENTS).touch()
        except OSError:
            self._child.close()
            raise
        self._child.send(self._folder, staging)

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
            elif kind == "corrections":
                if monitor.on_corrections:
                    monitor.on_corrections(protocol.load_corrections(self._folder))
            elif kind == "error":
                self._is_over = True
                raise InputError(value)
            else:
                self._is_over = True
                return [Product(**product) for product in value]
        if status is not None:
            raise InputError(self._crash_report(status))
        return None

    def wait(self, monitor: Monitor) -> list[Product]:
        while (products := self.poll(monitor)) is None:
            time.sleep(0.02)
        return products

    def _new_events(self) -> list[list]:
        with (self._folder / protocol.EVENTS).open("rb") as events:
            events.seek(self._events_read)
            lines = [line for line in events if line.endswith(b"\n")]
        self._events_read += sum(map(len, lines))
        return [json.loads(line) for line in lines]

    def _crash_report(self, status: int) -> str:
        if status < 0:
            return f"The job's process was killed (signal {-status}), perhaps for lack of memory."
        log = (self._child.folder / protocol.LOG).read_text(errors="replace").strip()
        print(log, file=sys.stderr)  # the whole traceback, for a bug report
        return f"The job's process crashed: {log.splitlines()[-1] if log else f'exit code {status}'}."

    def close(self) -> None:
        """A child that is still at work is killed."""
        if not (self._is_over and self._may_stay):
            self._child.close()
            return
        shutil.rmtree(self._folder, ignore_errors=True)
        end_idle_child()
        self._child.last_used = time.time()
        _idle.append(self._child)
