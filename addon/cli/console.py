"""The terminal: progress and notes on standard error, its encoding, and Ctrl-C."""

import io
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ...core.monitor import Monitor


def allow_any_text() -> None:
    """A pipe on Windows has a legacy encoding, which cannot hold every file's name."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


@contextmanager
def interruptible() -> Iterator[None]:
    """Blender's binary takes Ctrl-C for itself, and then ignores it."""
    is_ours = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGINT, signal.default_int_handler) if is_ours else None
    try:
        yield
    finally:
        if before is not None:
            signal.signal(signal.SIGINT, before)


class Console:
    """One line that updates in a terminal; a line for every tenth in a log."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._shown = -1

    def progress(self, fraction: float) -> None:
        percent = int(100 * fraction) if self._live else int(10 * fraction) * 10
        if percent > self._shown:
            self._shown = percent
            print(f"{percent:3d}%", end="\r" if self._live else "\n", file=sys.stderr, flush=True)

    def monitor(self) -> Monitor:
        return Monitor(self.progress, on_note=lambda text: print(text, file=sys.stderr))
