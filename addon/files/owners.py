"""Which process a hidden folder belongs to, so that a later run can clear what a killed one left."""

import ctypes
import os
import platform
import sys
import zlib
from contextlib import suppress
from functools import cache

_QUERY, _STILL_ACTIVE, _NO_SUCH_PROCESS = 0x1000, 259, 87  # as Windows numbers them


@cache
def machine() -> str:
    """Return a name for all that share this process's list of processes. A container has its own."""
    names = [platform.node()]
    with suppress(OSError):
        names.append(os.readlink("/proc/self/ns/pid"))
    return f"{zlib.crc32(' '.join(names).encode(errors='replace')):08x}"


def _has_ended_on_windows(process: int) -> bool:
    kernel = vars(ctypes)["WinDLL"]("kernel32", use_last_error=True)
    kernel.OpenProcess.restype = ctypes.c_void_p
    handle, status = (
        ctypes.c_void_p(kernel.OpenProcess(_QUERY, False, process)),
        ctypes.c_ulong(_STILL_ACTIVE),
    )
    if not handle:
        return vars(ctypes)["get_last_error"]() == _NO_SUCH_PROCESS
    kernel.GetExitCodeProcess(handle, ctypes.byref(status))
    kernel.CloseHandle(handle)
    return status.value != _STILL_ACTIVE


def has_ended(process: int) -> bool:
    """Return True only where that is certain."""
    if sys.platform == "win32":
        return _has_ended_on_windows(process)
    try:
        os.kill(process, 0)
    except (OSError, OverflowError) as error:
        return isinstance(error, ProcessLookupError)
    return False
