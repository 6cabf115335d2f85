"""Progress and notes on standard error."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ...core.monitor import Monitor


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


@contextmanager
def blender_silenced() -> Iterator[None]:
    """Blender's image libraries print their own complaints, which would bury our one sentence."""
    sys.stdout.flush()
    sys.stderr.flush()
    saved = {stream: os.dup(stream) for stream in (1, 2)}
    try:
        with open(os.devnull, "w") as nowhere:
            for stream in saved:
                os.dup2(nowhere.fileno(), stream)
        yield
    finally:
        for stream, copy in saved.items():
            os.dup2(copy, stream)
            os.close(copy)
