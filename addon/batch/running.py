"""Running jobs side by side: on this machine within a memory budget, or on a Dask cluster."""

import importlib
import json
import os
import subprocess
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager, suppress
from typing import Any

from ...core.errors import InputError
from ..errors import EXPECTED, sentence
from ..worker.process import blender_launcher
from .child import MARK
from .ledger import Ledger, fingerprint
from .plan import Job

Outcome = dict[str, Any]
_BLENDER_BYTES = 5e8
_BYTES_PER_PIXEL = {"animate": 260, "morph": 260, "mix": 260, "movie": 1000}


def _in_child(order: dict[str, Any], threads: int) -> Outcome:
    environment = os.environ | ({"TEXLOOM_THREADS": str(threads)} if threads else {})
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen([*blender_launcher(), "--batch-job"], env=environment, bufsize=0, **pipes) as child:
        assert child.stdin and child.stdout
        with suppress(BrokenPipeError):
            child.stdin.write(json.dumps(order).encode() + b"\n")
        lines = child.stdout.read().decode(errors="replace").strip().splitlines()
    for line in lines:
        if line.startswith(MARK):
            return json.loads(line.removeprefix(MARK))
    cause = lines[-1] if lines else "perhaps out of memory"
    return {"error": f"The job's process ended with status {child.returncode}: {cause}."}


def run_job(job: Job, overwrite: bool, threads: int = 0) -> Outcome:
    start, outcome = (
        time.monotonic(),
        {"output": str(job.output), "kind": job.given["task"], "status": "skipped"},
    )
    try:
        ledger, wanted = Ledger(job.output), fingerprint(job.given, job.inputs)
        if not ledger.is_current(wanted):
            ledger.require_replaceable([job.output.name], overwrite)
            outcome |= _in_child(
                {"given": job.given, "fingerprint": wanted, "overwrite": overwrite}, threads
            ) | {"status": "done"}
    except EXPECTED as error:
        outcome["error"] = sentence(error)
    return outcome | {
        "status": "failed" if outcome.get("error") else outcome["status"],
        "seconds": round(time.monotonic() - start, 2),
    }


def memory_needed(job: Job) -> float:
    """A generous guess, in bytes."""
    pixels = job.given.get("width", 1024) * job.given.get("height", 1024)
    maps = 3 if job.given.get("maps", "none") != "none" else 1
    return _BLENDER_BYTES + pixels * maps * _BYTES_PER_PIXEL.get(job.given["task"], 200)


class Budget:
    """A job that needs more than all of it runs alone."""

    def __init__(self, total: float) -> None:
        self._total, self._used, self._changed = total, 0.0, threading.Condition()

    @contextmanager
    def reserved(self, amount: float) -> Iterator[None]:
        with self._changed:
            self._changed.wait_for(lambda: not self._used or self._used + amount <= self._total)
            self._used += amount
        try:
            yield
        finally:
            with self._changed:
                self._used -= amount
                self._changed.notify_all()


def run_here(jobs: list[Job], overwrite: bool, processes: int, memory: float) -> Iterator[Outcome]:
    budget, threads, stopping = Budget(memory), max(1, (os.cpu_count() or 1) // processes), threading.Event()

    def run(job: Job) -> Outcome:
        with budget.reserved(memory_needed(job)):
            return {} if stopping.is_set() else run_job(job, overwrite, threads)

    with ThreadPoolExecutor(processes) as pool:
        try:
            for future in as_completed([pool.submit(run, job) for job in jobs]):
                yield future.result()
        finally:
            stopping.set()


def run_remotely(given: dict[str, Any], inputs: list[str], overwrite: bool) -> Outcome:
    return run_job(Job(given, inputs), overwrite)


def run_on_dask(jobs: list[Job], overwrite: bool, address: str) -> Iterator[Outcome]:
    """Dask gives the jobs of a lost worker to another."""
    try:
        distributed: Any = importlib.import_module("distributed")
        remote = importlib.import_module("texloom.addon.batch.running").run_remotely  # as the workers name it
    except ImportError:
        raise InputError("--scheduler needs Dask: install Texloom with pip, with its farm extra.") from None
    try:
        client = distributed.Client(address, timeout=15)
    except (OSError, ValueError) as error:
        raise InputError(f"There is no Dask scheduler at {address} ({error}).") from None
    with client:
        futures = {client.submit(remote, job.given, job.inputs, overwrite, pure=False): job for job in jobs}
        for future in distributed.as_completed(futures):
            try:
                yield future.result()
            except Exception as error:  # whatever broke on the worker, the other jobs go on
                job = futures[future]
                yield {
                    "output": str(job.output),
                    "kind": job.given["task"],
                    "status": "failed",
                    "error": f"Dask lost the job: {error!r}.",
                }
