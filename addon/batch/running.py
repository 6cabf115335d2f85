"""Running a batch's commands in child processes, unless their files are current."""

import json
import os
import subprocess
import time
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..errors import EXPECTED, sentence
from ..run.blender import blender_launcher
from ..run.command import Command
from .child import MARK
from .ledger import ASSETS, FOLDER, Ledger, fingerprint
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


class Runner:
    """It keeps its child for as long as the commands have the same inputs, which the child has prepared."""

    def __init__(self, batch: Path, overwrite: bool, threads: int = 0) -> None:
        """`batch` is the file that the commands come from."""
        self._batch, self._overwrite = batch, overwrite
        self._environment = os.environ | ({"TEXLOOM_THREADS": str(threads)} if threads else {})
        self._child: subprocess.Popen[bytes] | None = None
        self._subject: object = None

    def interrupt(self) -> None:
        """From any thread. The child removes its files and ends once its standard input is closed."""
        if (child := self._child) and child.stdin:
            child.stdin.close()

    def close(self) -> None:
        """End the child. The next command starts another."""
        self.interrupt()
        if self._child:
            with self._child:
                self._child = None

    def _child_for(self, command: Command) -> subprocess.Popen[bytes]:
        subject = command.task, command.task != ASSETS and command.input_paths
        if self._child and (subject != self._subject or self._child.poll() is not None):
            self.close()
        self._subject = subject
        self._child = self._child or subprocess.Popen(
            [*blender_launcher(), "--batch-job"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=self._environment,
            bufsize=0,
        )
        return self._child

    def _in_child(self, command: Command, wanted: str) -> Outcome:
        message = {
            "task": command.task,
            "given": command.arguments,
            "output": str(command.output),
            "batch": str(self._batch),
            "fingerprint": wanted,
            "overwrite": self._overwrite,
        }
        child, cause = self._child_for(command), "perhaps out of memory"
        assert child.stdin and child.stdout
        with suppress(OSError, ValueError):  # It has crashed, or has been stopped.
            child.stdin.write(json.dumps(message).encode() + b"\n")
        for line in (line.decode(errors="replace").strip() for line in iter(child.stdout.readline, b"")):
            if line.startswith(MARK):
                error, notes = json.loads(line.removeprefix(MARK))
                return replace(Outcome.of(command, "failed" if error else "done", error), notes=notes)
            cause = line or cause
        return Outcome.of(command, "failed", f"The job's process ended with status {child.wait()}: {cause}.")

    def _unless_current(self, command: Command) -> Outcome:
        ledger, wanted = Ledger(command.output, self._batch), fingerprint(command)
        if ledger.is_current(wanted):
            return Outcome.of(command, "skipped")
        with locked(command.output.parent / FOLDER / f"{command.output.name}.lock"):
            if ledger.is_current(wanted):  # another run made it meanwhile
                return Outcome.of(command, "skipped")
            ledger.require_replaceable([command.output.name], self._overwrite)
            return self._in_child(command, wanted)

    def run(self, command: Command) -> Outcome:
        start = time.monotonic()
        try:
            outcome = self._unless_current(command)
        except EXPECTED as error:
            outcome = Outcome.of(command, "failed", sentence(error))
        return replace(outcome, seconds=round(time.monotonic() - start, 2))


def run_unless_current(command: Command, batch: Path, overwrite: bool) -> Outcome:
    with closing(Runner(batch, overwrite)) as runner:
        return runner.run(command)
