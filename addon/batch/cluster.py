"""Running commands on a Dask cluster."""

import importlib
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ..run.command import Command
from .running import Outcome, run_unless_current


def run_on_worker(task: str, arguments: dict[str, Any], output: str, overwrite: bool) -> dict[str, Any]:
    """Only plain types cross over, because the package may have another name on each side."""
    return asdict(run_unless_current(Command(task, arguments, Path(output)), overwrite))


def run_on_dask(commands: list[Command], overwrite: bool, address: str) -> Iterator[Outcome]:
    """Dask gives the commands of a lost worker to another."""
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
    with client:
        futures = {
            client.submit(remote, one.task, one.arguments, str(one.output), overwrite, pure=False): one
            for one in commands
        }
        for future in distributed.as_completed(futures):
            try:
                yield Outcome(**future.result())
            except Exception as error:  # whatever broke on the worker, the other commands go on
                yield Outcome.of(futures[future], "failed", f"Dask lost the job: {error!r}.")
