"""Time and memory of whole processes."""

import os
import re
import statistics
import subprocess
import sys
import time
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def measure(command, repeats=1):
    """The median time, and the peak memory. A child's peak starts at its parent's, so keep that small."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds.append(time.perf_counter() - start)
        if status:
            sys.exit(f"Failed: {command}")
    return Cost(statistics.median(seconds), usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


def printed_seconds(command):
    """What a process that times itself prints last."""
    done = subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, text=True, check=True)
    return float(re.findall(r"^seconds (.+)", done.stdout, re.MULTILINE)[-1])


def texloom(*arguments):
    return [sys.executable, "-m", "texloom", *arguments, "--overwrite", "--quiet"]


def in_turns(timers, repeats):
    """Each one's median. Taking turns, all meet the same load on the machine."""
    rounds = [[timer() for timer in timers] for _ in range(repeats)]
    return [statistics.median(seconds) for seconds in zip(*rounds, strict=True)]
