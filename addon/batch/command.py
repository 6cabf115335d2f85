"""`texloom batch`."""

import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...core.jobs.canvas import free_memory
from ...core.monitor import Monitor
from ...core.parallel import thread_count
from ..files.staging import write_whole
from .ledger import Ledger
from .plan import Job, load_plan
from .running import Outcome, run_here, run_job, run_on_dask

_REPORT: dict[str, Any] = {"format": "texloom-report", "version": 1}


def _report_path(given: dict[str, Any]) -> Path:
    shard = ".{}of{}".format(*given["shard"]) if given["shard"] != (1, 1) else ""
    path = Path(given["report"] or Path(given["file"]).with_suffix(f"{shard}.report.json"))
    if (
        path.exists()
        and not given["overwrite"]
        and _REPORT["format"] not in path.read_text(errors="replace")[:100]
    ):
        raise InputError(f"{path} is no Texloom report: choose another with --report, or pass --overwrite.")
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def _assets_job(blend: Path, jobs: list[Job], outcomes: dict[str, Outcome]) -> Job:
    made = [job.output for job in jobs if outcomes[str(job.output)]["status"] != "failed"]
    sources = [
        [str(output), entry["fingerprint"], entry["products"]]
        for output in made
        if (entry := Ledger(output).read())
    ]
    return Job({"task": "assets", "output": str(blend), "sources": sources}, [])


def run_batch(given: dict[str, Any], monitor: Monitor) -> int:
    plan, overwrite, (shard, shards) = load_plan(Path(given["file"])), given["overwrite"], given["shard"]
    jobs = plan.jobs[shard - 1 :: shards]
    if given["check"]:
        print(*(job.output for job in jobs), sep="\n")
        return 0
    report, outcomes = _report_path(given), {}

    def record(outcome: Outcome) -> None:
        outcomes[outcome["output"]] = outcome
        monitor.note(f"[{len(outcomes)}/{len(jobs)}] {outcome['status']} {outcome['output']}")
        if outcome["status"] == "failed":
            print(f"texloom: {outcome['output']}: {outcome['error']}", file=sys.stderr)

    memory = given["memory"] * 1e9 if given["memory"] else min(0.75 * free_memory(), 64e9)
    local = run_here(jobs, overwrite, given["jobs"] or thread_count(), memory)
    for outcome in run_on_dask(jobs, overwrite, given["scheduler"]) if given["scheduler"] else local:
        record(outcome)
    if plan.assets and shards > 1:
        monitor.note("A shard writes no assets: run the batch once more without --shard when all are done.")
    elif plan.assets:
        jobs = [*jobs, _assets_job(plan.assets, jobs, outcomes)]
        record(run_job(jobs[-1], overwrite))
    counts = {"done": 0, "skipped": 0, "failed": 0} | Counter(
        outcome["status"] for outcome in outcomes.values()
    )
    write_whole(
        report,
        json.dumps(
            {**_REPORT, **counts, "jobs": [outcomes[str(job.output)] for job in jobs]}, indent=1
        ).encode(),
    )
    monitor.note(", ".join(f"{count} {status}" for status, count in counts.items()) + f". See {report}")
    return int(counts["failed"] > 0)
