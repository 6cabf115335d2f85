"""Threads for independent pieces of work. How work is split never depends on their number."""

import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_THREADS = 8  # beyond this, memory bandwidth is the limit
_STRIP_PIXELS = 1 << 16  # a few float32 strips fit in a core's own cache
_LEAST_STRIPS = 5


def thread_count() -> int:
    asked = os.environ.get("TEXLOOM_THREADS", "")
    if asked.isdecimal() and int(asked) > 0:
        return int(asked)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)


def parallel_map(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Like `map`, on threads that have all ended when it returns."""
    work = list(items)
    threads = min(thread_count(), len(work))
    if threads <= 1:
        return [function(item) for item in work]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(function, work))


def for_each(function: Callable[[Item], object], items: Sequence[Item]) -> None:
    """For small pieces of work, of which a few are not worth starting threads for."""
    if len(items) >= _LEAST_STRIPS:
        parallel_map(function, items)
        return
    for item in items:
        function(item)


def for_strips(function: Callable[[slice], object], height: int, width: int) -> None:
    for_each(function, strips(height, width))


def strips(height: int, width: int) -> list[slice]:
    """Runs of rows that are small enough to stay in cache."""
    rows = max(1, _STRIP_PIXELS // width)
    return [slice(top, min(top + rows, height)) for top in range(0, height, rows)]


def both(first: Callable[[], Result], second: Callable[[], Result], threaded: bool = True) -> list[Result]:
    if not threaded:
        return [first(), second()]
    return parallel_map(lambda task: task(), (first, second))


def runs(count: int) -> list[slice]:
    """The same for a flat array."""
    return strips(count, 1)
