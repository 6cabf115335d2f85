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
    """Let every signal to stop act like Ctrl-C. Blender's binary would take that, and ignore it."""
    is_ours = threading.current_thread() is threading.main_thread()
    others = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
    heeded = [one for one in others if signal.getsignal(one) != signal.SIG_IGN]  # `nohup` ignores one.
    before = {
        one: signal.signal(one, signal.default_int_handler) for one in (signal.SIGINT, *heeded) if is_ours
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            if handler is not None:
                signal.signal(number, handler)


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
