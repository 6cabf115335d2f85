"""A process that runs a batch's commands, one for each line of its input. It answers each with a line."""

import json
import shutil
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...core.monitor import Monitor
from ..errors import EXPECTED, sentence
from ..files.staging import removed_afterwards, staged
from ..run.blender import require_blender
from ..run.child import requests_from_parent
from ..run.command import Command
from ..run.to_files import run_command
from .ledger import ASSETS, FOLDER, Ledger

MARK = "texloom-outcome "


def _make(
    command: Command, batch: Path, work_folder: Path, fingerprint: str, overwrite: bool, monitor: Monitor
) -> None:
    with staged(work_folder) as staging:
        target, products = staging / command.output.name, []
        if command.task == ASSETS:
            require_blender()
            from .assets import write_assets  # Most jobs need no bpy.

            write_assets(command, target)
        else:
            products = run_command(replace(command, output=target), False, monitor)
        Ledger(command.output, batch).publish(staging, fingerprint, products, overwrite)


def _work_folder(message: dict[str, Any]) -> Path:
    output = Path(message["output"])
    return output.parent / FOLDER / f"{output.name}.work"


def _run(message: dict[str, Any]) -> tuple[str, list[str]]:
    """Return the error, if there was one, and the notes."""
    command = Command(message["task"], message["given"], Path(message["output"]))
    work_folder = _work_folder(message)
    notes: list[str] = []
    try:
        shutil.rmtree(work_folder, ignore_errors=True)  # what a killed run left
        work_folder.mkdir(parents=True)
        with removed_afterwards(work_folder):
            batch, monitor = Path(message["batch"]), Monitor(on_note=notes.append)
            _make(command, batch, work_folder, message["fingerprint"], message["overwrite"], monitor)
    except EXPECTED as failure:
        return sentence(failure), notes
    return "", notes


def main(arguments: list[str]) -> int:
    leftovers: list[Path] = []
    for message in requests_from_parent(leftovers, lambda message: [_work_folder(message)]):
        outcome = _run(message)
        leftovers.clear()  # A folder that is still there holds finished files.
        print(f"\n{MARK}{json.dumps(outcome)}", flush=True)
    return 0
