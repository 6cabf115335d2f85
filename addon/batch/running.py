"""Running one command of a batch in a child process, unless its files are current."""

import json
import os
import subprocess
import time
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..errors import EXPECTED, sentence
from ..run.blender import blender_launcher
from ..run.command import Command
from .child import MARK
from .ledger import FOLDER, Ledger, fingerprint
from .locks import locked


@dataclass(frozen=True)
class Outcome:
    """An entry of the report."""

    output: str
    kind: str
    status: str  # "done", "skipped" or "failed"
    error: str = ""
    notes: list[str] = field(default_factory=list)
    seconds: float = 0.0

    @classmethod
    def of(cls, command: Command, status: str, error: str = "") -> "Outcome":
        return cls(str(command.output), command.task, status, error)


_children: set[subprocess.Popen[bytes]] = set()


def stop_children() -> None:
    """Each removes its files and ends once its standard input is closed."""
    for child in list(_children):
        if child.stdin:
            child.stdin.close()


def _in_child(command: Command, batch: Path, wanted: str, overwrite: bool, threads: int) -> Outcome:
    message = json.dumps(
        [command.task, command.arguments, str(command.output), str(batch), wanted, overwrite]
    )
    environment = os.environ | ({"TEXLOOM_THREADS": str(threads)} if threads else {})
    with subprocess.Popen(
        [*blender_launcher(), "--batch-job"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=environment,
        bufsize=0,
    ) as child:
        assert child.stdin and child.stdout
        _children.add(child)
        with suppress(OSError, ValueError):  # It has crashed, or has been stopped.
            child.stdin.write(message.encode() + b"\n")
        lines = child.stdout.read().decode(errors="replace").strip().splitlines()
        _children.discard(child)
    for line in lines:
        if line.startswith(MARK):
            error, notes = json.loads(line.removeprefix(MARK))
            return replace(Outcome.of(command, "failed" if error else "done", error), notes=notes)
    cause = lines[-1] if lines else "perhaps out of memory"
    return Outcome.of(command, "failed", f"The job's process ended with status {child.returncode}: {cause}.")


def _run(command: Command, batch: Path, overwrite: bool, threads: int) -> Outcome:
    ledger, wanted = Ledger(command.output, batch), fingerprint(command)
    if ledger.is_current(wanted):
        return Outcome.of(command, "skipped")
    with locked(command.output.parent / FOLDER / f"{command.output.name}.lock"):
        if ledger.is_current(wanted):  # another run made it meanwhile
            return Outcome.of(command, "skipped")
        ledger.require_replaceable([command.output.name], overwrite)
        return _in_child(command, batch, wanted, overwrite, threads)


def run_unless_current(command: Command, batch: Path, overwrite: bool, threads: int = 0) -> Outcome:
    """`batch` is the file that the command comes from."""
    start = time.monotonic()
    try:
        outcome = _run(command, batch, overwrite, threads)
    except EXPECTED as error:
        outcome = Outcome.of(command, "failed", sentence(error))
    return replace(outcome, seconds=round(time.monotonic() - start, 2))
