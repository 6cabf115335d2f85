"""One job of a batch, in a process of its own. It prints its outcome as a last line of JSON."""

import json
import shutil
import sys
from pathlib import Path

from ...core.monitor import Monitor
from ..cli.main import require_blender
from ..errors import EXPECTED, sentence
from ..files.staging import staged
from ..worker.child import end_with_parent
from .ledger import FOLDER, Ledger

MARK = "texloom-outcome "


def main(arguments: list[str]) -> int:
    order = json.loads(sys.stdin.buffer.readline())
    notes: list[str] = []
    given, output = order["given"], Path(order["given"]["output"])
    workshop, error = output.parent / FOLDER / f"{output.name}.work", ""
    try:
        require_blender()
        from ..cli.commands import run_command
        from .assets import write_assets

        shutil.rmtree(workshop, ignore_errors=True)  # what a killed run left
        workshop.mkdir(parents=True)
        with staged(workshop) as staging:
            end_with_parent(staging)
            run = write_assets if given["task"] == "assets" else run_command
            products = run(
                given | {"output": str(staging / output.name), "home": str(output.parent)},
                Monitor(on_note=notes.append),
            )
            Ledger(output).publish(
                staging, order["fingerprint"], [vars(product) for product in products], order["overwrite"]
            )
    except EXPECTED as failure:
        error = sentence(failure)
    shutil.rmtree(workshop, ignore_errors=True)
    print(f"\n{MARK}{json.dumps({'error': error, 'notes': notes})}", flush=True)
    return 0
