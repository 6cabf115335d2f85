"""Settings for a process that runs nothing but Texloom. They must be made before numpy is imported."""

import ctypes
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc's numbers for these options
_KEPT_BYTES = 1 << 26
_LARGEST_REUSED_BYTES = 1 << 25  # glibc allows no more


def _reuse_freed_memory() -> None:
    """glibc would return each freed array to the system, which then has to clear new pages for the next."""
    if sys.platform == "linux" and (set_option := getattr(ctypes.CDLL(None), "mallopt", None)):
        set_option(_TRIM_THRESHOLD, _KEPT_BYTES)
        set_option(_MMAP_THRESHOLD, _LARGEST_REUSED_BYTES)


@contextmanager
def starting_up() -> Iterator[None]:
    """Tune the process, for the imports within and for all that follows."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its idle threads would spin beside Texloom's own.
    _reuse_freed_memory()
    gc.disable()  # Modules leave no garbage, so searching them for it is wasted.
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
