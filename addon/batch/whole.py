"""A batch from its file to its report."""

import json
import sys
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

from ...core.errors import InputError
from ...core.memory import free_on_machine
from ...core.monitor import Monitor
from ...core.parallel import thread_count
from ..files.staging import write_whole
from ..run.command import Command
from .cluster import run_on_dask
from .ledger import ASSETS, Ledger
from .local import run_locally
from .plan import load_plan
from .running import Outcome, run_unless_current

_FORMAT, _VERSION = "texloom-report", 1


@dataclass(frozen=True)
class BatchOptions:
    file: Path
    jobs: int | None  # processes at once
    memory: float | None  # gigabytes
    shard: tuple[int, int]  # which one, of how many
    scheduler: str | None
    report: Path | None
    check: bool


def _report_path(options: BatchOptions, overwrite: bool) -> Path:
    shard = "" if options.shard == (1, 1) else ".{}of{}".format(*options.shard)
    path = options.report or options.file.with_suffix(f"{shard}.report.json")
    if path.exists() and not overwrite and _FORMAT not in path.read_text(errors="replace")[:100]:
        raise InputError(f"{path} is no Texloom report: choose another with --report, or pass --overwrite.")
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def _write_report(path: Path, outcomes: list[Outcome]) -> dict[str, int]:
    """Returns how many had each status."""
    statuses = [outcome.status for outcome in outcomes]
    counts = {status: statuses.count(status) for status in ("done", "skipped", "failed")}
    report = {"format": _FORMAT, "version": _VERSION, **counts, "jobs": list(map(asdict, outcomes))}
    write_whole(path, json.dumps(report, indent=1).encode())
    return counts


def _outcomes(commands: list[Command], options: BatchOptions, overwrite: bool) -> Iterator[Outcome]:
    if options.scheduler:
        return run_on_dask(commands, options.file.absolute(), overwrite, options.scheduler)
    memory = options.memory * 1e9 if options.memory else 0.75 * free_on_machine()
    return run_locally(commands, options.file.absolute(), overwrite, options.jobs or thread_count(), memory)


def _assets_command(blend: Path, batch: Path, outcomes: list[Outcome]) -> Command:
    entries = {
        one.output: Ledger(Path(one.output), batch).read() for one in outcomes if one.status != "failed"
    }
    sources = [
        [output, entry["fingerprint"], entry["products"]] for output, entry in entries.items() if entry
    ]
    return Command(ASSETS, {"sources": sources}, blend)


def _tell(outcome: Outcome, done: int, total: int, monitor: Monitor) -> None:
    monitor.note(f"[{done}/{total}] {outcome.status} {outcome.output}")
    if outcome.status == "failed":
        print(f"texloom: {outcome.output}: {outcome.error}", file=sys.stderr)


def run_batch(options: BatchOptions, overwrite: bool, monitor: Monitor) -> int:
    """Returns the exit status."""
    plan = load_plan(options.file)
    shard, shards = options.shard
    commands = plan.commands[shard - 1 :: shards]
    if options.check:
        print(*(command.output for command in commands), sep="\n")
        return 0
    report = _report_path(options, overwrite)
    by_output = {}
    for done, outcome in enumerate(_outcomes(commands, options, overwrite), 1):
        by_output[outcome.output] = outcome
        _tell(outcome, done, len(commands), monitor)
    outcomes = [by_output[str(command.output)] for command in commands]
    if plan.assets and shards > 1:
        monitor.note("A shard writes no assets: run the batch once more without --shard when all are done.")
    elif plan.assets:
        batch = options.file.absolute()
        outcomes.append(run_unless_current(_assets_command(plan.assets, batch, outcomes), batch, overwrite))
        _tell(outcomes[-1], len(outcomes), len(outcomes), monitor)
    counts = _write_report(report, outcomes)
    monitor.note(", ".join(f"{count} {status}" for status, count in counts.items()) + f". See {report}")
    return int(counts["failed"] > 0)
