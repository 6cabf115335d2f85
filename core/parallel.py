"""Threads for independent pieces of work. How work is split never depends on their number."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_THREADS = 8  # beyond this, memory bandwidth is the limit
_STRIP_PIXELS = 1 << 16  # a few float32 strips fit in a core's own cache
_LEAST_STRIPS = 5
LARGE_PLANE = 1 << 21
_POOL_NAME = "texloom"
_bans = 0


@contextmanager
def without_threads() -> Iterator[None]:
    """Do all work on the caller's thread, in this process only."""
    global _bans
    _bans += 1
    try:
        yield
    finally:
        _bans -= 1


def thread_count() -> int:
    if _bans:
        return 1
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
    with ThreadPoolExecutor(threads, _POOL_NAME) as pool:
        return list(pool.map(function, work))


def map_planes(function: Callable[[Item], Result], items: Iterable[Item], pixels: int) -> list[Result]:
    """For work on whole planes of this size. Large ones take turns, and share their strips among threads."""
    return parallel_map(function, items) if pixels < LARGE_PLANE else list(map(function, items))


def for_each(function: Callable[[Item], object], items: Sequence[Item]) -> None:
    """For small pieces of work. A few are not worth threads, nor are any on a thread of a pool."""
    if len(items) >= _LEAST_STRIPS and not threading.current_thread().name.startswith(_POOL_NAME):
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
