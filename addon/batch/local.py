"""Running commands side by side on this machine, within a memory budget."""

import os
import queue
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ...core.settings.canvas import Canvas
from ..run.command import Command
from ..tasks.settings import MapSettings
from .running import Outcome, Runner

_PROCESS_BYTES = 7e8  # for Blender and the photo
_CHANNELS_OF_A_SET = 9


def memory_needed(command: Command) -> float:
    """In bytes."""
    settings = command.settings
    if not isinstance(settings, Canvas):
        return _PROCESS_BYTES
    has_maps = isinstance(settings, MapSettings) and (settings.maps != "none" or settings.derive)
    channels = _CHANNELS_OF_A_SET if has_maps else 3
    return _PROCESS_BYTES + settings.memory_needed(channels, len(command.input_paths))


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


def run_locally(
    commands: list[Command], batch: Path, overwrite: bool, processes: int, memory: float
) -> Iterator[Outcome]:
    budget = Budget(memory)
    threads = max(1, (os.cpu_count() or 1) // processes)
    runners, stopping = [Runner(batch, overwrite, threads) for _ in range(processes)], threading.Event()
    idle = queue.LifoQueue[Runner]()  # The one that has just finished is likeliest to hold the next photo.
    for runner in runners:
        idle.put(runner)

    def run(command: Command) -> Outcome:
        needed = memory_needed(command)
        with budget.reserved(needed):
            if stopping.is_set():
                return Outcome.of(command, "skipped")
            runner = idle.get()
            try:
                return runner.run(command)
            finally:
                if needed > memory / processes:  # A waiting child would hold memory outside the budget.
                    runner.close()
                idle.put(runner)

    by_inputs = sorted(commands, key=lambda command: command.input_paths)
    with ExitStack() as stack:
        for runner in runners:
            stack.callback(runner.close)
        pool = stack.enter_context(ThreadPoolExecutor(processes))
        try:
            for future in as_completed([pool.submit(run, command) for command in by_inputs]):
                yield future.result()
        finally:
            stopping.set()
            for runner in runners:
                runner.interrupt()
