"""Running commands on a Dask cluster."""

import importlib
import logging
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ..run.command import Command
from .running import Outcome, run_unless_current

_PATIENCE = 5  # seconds between looks for workers


def run_on_worker(
    task: str, arguments: dict[str, Any], output: str, batch: str, overwrite: bool
) -> dict[str, Any]:
    """Only plain types cross over, because the package may have another name on each side."""
    return asdict(run_unless_current(Command(task, arguments, Path(output)), Path(batch), overwrite))


def _as_completed(distributed: Any, client: Any, futures: Iterable[Any], address: str) -> Iterator[Any]:
    """It waits for workers as long as it takes, since a farm may start them on demand, but says so."""
    pending, had_workers = set(futures), True
    while pending:
        has_workers = bool(client.nthreads())
        if had_workers and not has_workers:
            print(
                f"texloom: The scheduler at {address} has no workers: waiting for one.",
                file=sys.stderr,
                flush=True,
            )
        had_workers = has_workers
        with suppress(TimeoutError):
            done, pending = distributed.wait(pending, _PATIENCE, "FIRST_COMPLETED")
            yield from done


def _outcomes(
    distributed: Any, client: Any, remote: Any, commands: list[Command], shared: tuple[str, bool]
) -> Iterator[Outcome]:
    futures = {
        client.submit(remote, one.task, one.arguments, str(one.output), *shared, pure=False): one
        for one in commands
    }
    for future in _as_completed(distributed, client, futures, client.scheduler.address):
        if future.cancelled():  # Only the loss of the scheduler does that.
            raise ConnectionError
        try:
            yield Outcome(**future.result())
        except Exception as error:  # whatever broke on the worker, the other commands go on
            yield Outcome.of(futures[future], "failed", f"Dask lost the job: {error!r}.")


def run_on_dask(commands: list[Command], batch: Path, overwrite: bool, address: str) -> Iterator[Outcome]:
    """Dask gives the commands of a lost worker to another."""
    bpy = sys.modules.get("bpy")
    if bpy and bpy.app.online_access_override and not bpy.app.online_access:
        raise InputError("--scheduler needs the network: start Blender without --offline-mode.")
    try:
        distributed = importlib.import_module("distributed")
        remote = importlib.import_module(
            "texloom.addon.batch.cluster"
        ).run_on_worker  # as the workers name it
    except ImportError:
        raise InputError("--scheduler needs Dask: install Texloom with pip, with its farm extra.") from None
    try:
        client = distributed.Client(address, timeout=15)
    except (OSError, ValueError) as error:
        raise InputError(f"There is no Dask scheduler at {address} ({error}).") from None
    # Dask would log a traceback of its own for a lost scheduler.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    left = {str(one.output): one for one in commands}
    try:
        with client:
            for outcome in _outcomes(distributed, client, remote, commands, (str(batch), overwrite)):
                del left[outcome.output]
                yield outcome
    except Exception as error:  # Dask has many ways to say that its scheduler is gone.
        cause = f"The scheduler went away ({type(error).__name__})."
        print(
            f"texloom: The scheduler at {address} went away: run the batch again to resume.",
            file=sys.stderr,
        )
        yield from (Outcome.of(one, "failed", cause) for one in left.values())
