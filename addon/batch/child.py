"""One command of a batch, in a process of its own. It prints its outcome as a last line of JSON."""

import json
import shutil
import sys
from dataclasses import replace
from pathlib import Path

from ...core.monitor import Monitor
from ..errors import EXPECTED, sentence
from ..files.staging import removed_afterwards, staged
from ..run.blender import require_blender
from ..run.child import end_with_parent
from ..run.command import Command
from ..run.to_files import run_command
from .ledger import ASSETS, FOLDER, Ledger

MARK = "texloom-outcome "


def _make(
    command: Command, batch: Path, work_folder: Path, fingerprint: str, overwrite: bool, monitor: Monitor
) -> None:
    with staged(work_folder) as staging:
        end_with_parent(staging)
        target, products = staging / command.output.name, []
        if command.task == ASSETS:
            require_blender()
            from .assets import write_assets  # Most jobs need no bpy.

            write_assets(command, target)
        else:
            products = run_command(replace(command, output=target), False, monitor)
        Ledger(command.output, batch).publish(staging, fingerprint, products, overwrite)


def main(arguments: list[str]) -> int:
    task, given, path, batch, fingerprint, overwrite = json.loads(sys.stdin.buffer.readline())
    output = Path(path)
    work_folder = output.parent / FOLDER / f"{output.name}.work"
    notes: list[str] = []
    error = ""
    try:
        shutil.rmtree(work_folder, ignore_errors=True)  # what a killed run left
        work_folder.mkdir(parents=True)
        with removed_afterwards(work_folder):
            command, monitor = Command(task, given, output), Monitor(on_note=notes.append)
            _make(command, Path(batch), work_folder, fingerprint, overwrite, monitor)
    except EXPECTED as failure:
        error = sentence(failure)
    print(f"\n{MARK}{json.dumps([error, notes])}", flush=True)
    return 0
