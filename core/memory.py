"""How much memory is free, in bytes. It is infinite where the system does not say."""

import ctypes
import math
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_ROOT = Path("/")
# For versions 2 and 1 of control groups: their folder, and the files of the limit and the usage.
_GROUPS = {
    "": ("sys/fs/cgroup", "memory.max", "memory.current"),
    "memory": ("sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes"),
}


def _text(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""


def _number(text: str, label: str = "", default: float = 0) -> float:
    match = re.search(rf"^{label}:?\s*(\d+)", text, re.MULTILINE)
    return int(match[1]) if match else default


def _free_in_groups() -> Iterator[float]:
    """A container's limit may be set on the process's own control group or on any above it."""
    for line in _text(_ROOT / "proc/self/cgroup").splitlines():
        _, controller, group = line.split(":", 2)
        if controller not in _GROUPS:
            continue
        mount, limit, usage = _GROUPS[controller]
        own = Path(group.lstrip("/"))
        for folder in (_ROOT / mount / place for place in (own, *own.parents)):
            statistics = _text(folder / "memory.stat")
            cached = _number(statistics, "inactive_file") + _number(statistics, "active_file")
            yield _number(_text(folder / limit), default=math.inf) - _number(_text(folder / usage)) + cached


def _free_on_linux() -> float:
    report = _text(_ROOT / "proc/meminfo")
    kilobytes = _number(report, "MemAvailable", math.inf) + _number(report, "SwapFree")
    return min([1024 * kilobytes, *_free_in_groups()])


def _free_on_windows() -> float:
    """What can still be committed, which like the figure on Linux includes swap."""
    status = (ctypes.c_uint64 * 8)(64)  # a MEMORYSTATUSEX, which starts with its own length
    has_answered = vars(ctypes)["windll"].kernel32.GlobalMemoryStatusEx(status)
    return status[4] if has_answered else math.inf


def _free_on_macos() -> float:
    """By the kernel's own percentage, which allows for caches and compression."""
    with suppress(OSError, ValueError):
        command = ["/usr/sbin/sysctl", "-n", "hw.memsize", "kern.memorystatus_level"]
        total, percent = map(int, subprocess.run(command, capture_output=True).stdout.split())
        return total * percent / 100
    return math.inf


def free_on_machine() -> float:
    """For all processes together."""
    return {"win32": _free_on_windows, "darwin": _free_on_macos}.get(sys.platform, _free_on_linux)()


def free_memory() -> float:
    """For this process, which `ulimit -v` may hold to less."""
    limit = _number(_text(_ROOT / "proc/self/limits"), "Max address space", math.inf)
    used = 1024 * _number(_text(_ROOT / "proc/self/status"), "VmSize")
    return min(free_on_machine(), limit - used)
