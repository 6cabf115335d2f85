"""The entry point behind `texloom`, `blender -c texloom` and `blender -b --python`."""

import sys
from contextlib import suppress

from ...core.monitor import Monitor
from ..batch.whole import BatchOptions, run_batch
from ..errors import EXPECTED, sentence
from ..run.to_files import run_command
from .console import Console, allow_any_text, interruptible
from .parser import Invocation, parse

_INTERRUPTED = 130


def _run(invocation: Invocation, monitor: Monitor) -> int:
    action = invocation.action
    if isinstance(action, BatchOptions):
        return run_batch(action, invocation.overwrite, monitor)
    run_command(action, invocation.overwrite, monitor)
    monitor.progress(1)
    monitor.note(f"Wrote {action.output}")
    return 0


def main(arguments: list[str] | None = None) -> int:
    allow_any_text()
    try:
        invocation = parse(arguments)
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        with interruptible():
            return _run(invocation, Monitor() if invocation.quiet else Console().monitor())
    except EXPECTED as error:
        print(f"texloom: {sentence(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        with suppress(OSError):  # The terminal may be gone.
            print("texloom: Cancelled.", file=sys.stderr)
        return _INTERRUPTED
