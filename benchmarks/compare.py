"""Texloom beside G'MIC in one run. Prints Markdown tables. Needs `gmic`, and a Unix for memory figures."""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from functools import cache
from pathlib import Path

import numpy as np
from cases import CASES, PATCHES, load
from PIL import Image
from tables import gmic, header, row
from texloom import core
from texloom.addon.run.process import Worker
from texloom.addon.tasks import TASKS
from texloom.core.methods.textures import METHODS
from texloom.core.monitor import Monitor

HERE = Path(__file__).resolve().parent


def measure(command, repeats):
    """Median seconds and peak megabytes of a whole process."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(list(map(str, command))).pid, 0)
        seconds.append(time.perf_counter() - start)
        if status:
            sys.exit(f"Failed: {command}")
    return statistics.median(seconds), usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def speed(photo, names, repeats, folder):
    output = folder / "out.png"
    photo.with_suffix(".texton").write_text(core.learn_texton(load(photo)).to_json())
    peer = cache(lambda method, side: measure(gmic(method, photo, side, output), repeats))
    header("Job", "Size", "Seconds", "Peer", "Peer's seconds", "Ratio", "Peak MB", "Peer's MB")
    for name in names:
        case = CASES[name]
        for side in case.sides:
            seconds, memory = measure(
                [sys.executable, HERE / "cases.py", name, side, photo.with_suffix(case.ending), output],
                repeats,
            )
            seconds /= case.frames
            peer_seconds, peer_memory = peer(case.peer, side)
            ratio = f"{seconds / peer_seconds:.2f}×"
            row(
                name,
                f"{side}²",
                f"{seconds:.2f}",
                case.peer,
                f"{peer_seconds:.2f}",
                ratio,
                f"{memory:.0f}",
                f"{peer_memory:.0f}",
            )


def first_preview(photo, repeats, folder):
    """From the start of a child process, as after Generate, to its first picture."""
    from texloom.addon.run.file_reader import FileReader

    seconds = []
    for attempt in range(repeats):
        (scratch := folder / str(attempt)).mkdir()
        start, previews = time.perf_counter(), []
        with closing(
            Worker(TASKS["synthesize"].request({"exemplar": photo}, FileReader()), scratch, scratch)
        ) as worker:
            while not previews:
                worker.poll(Monitor(on_preview=previews.append))
                time.sleep(0.005)
            seconds.append(time.perf_counter() - start)
    own, peer = statistics.median(seconds), measure(gmic(PATCHES, photo, 512, folder / "out.png"), repeats)[0]
    print(f"\nFirst preview: {own:.2f} s, or {own / peer:.2f}× the {peer:.2f} s of {PATCHES} at 512².")


def growth(photo, sides, folder):
    header("Method", *(f"{side}²" for side in sides))
    for name in METHODS:
        runs = (
            measure([sys.executable, HERE / "cases.py", name, side, photo, folder / "out.png"], 1)
            for side in sides
        )
        row(name, *(f"{seconds:.1f} s, {memory:.0f} MB" for seconds, memory in runs))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--photo", type=Path, help="to time with (default: the marble sample at 512²)")
    parser.add_argument(
        "--material", type=Path, help="a folder with exemplars/ and tools/judge.py; adds quality"
    )
    parser.add_argument("--cases", nargs="*", choices=CASES, default=list(CASES))
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--sides", nargs="*", type=int, help="also time every method at these sizes")
    options = parser.parse_args()
    if not shutil.which("gmic"):
        sys.exit("Install G'MIC first: it is the Debian package gmic.")
    print(f"numpy {np.__version__}, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as name:
        photo = Path(name) / "photo.png"
        Image.open(options.photo or HERE.parent / "samples" / "marble.png").convert("RGB").resize(
            (512, 512)
        ).save(photo)
        speed(photo, options.cases, options.repeats, Path(name))
        if options.sides:
            growth(photo, options.sides, Path(name))
        # Blender is loaded only now, since a child's peak memory starts at its parent's.
        first_preview(photo, options.repeats, Path(name))
        if options.material:
            from quality import quality

            quality(options.material, Path(name))


if __name__ == "__main__":
    main()
