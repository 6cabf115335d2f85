"""Progress and notes on standard error."""

import sys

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
