"""Texloom beside G'MIC in one run. Prints Markdown tables. Needs `gmic`, and a Unix for memory figures."""

import argparse
import importlib.util
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

import numpy as np
from cases import CASES, PATCHES, PHASES, load
from PIL import Image
from texloom import core

HERE = Path(__file__).resolve().parent
SCORED = {
    "oriented": ("grouplet", "patch", "phase", "tensor", "pyramid"),
    "micro": ("gaussian", "spot"),
    "structured": ("patch", "tree"),
}


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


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


def gmic(method, photo, side, output):
    return ["gmic", "-v", "-1", photo, method, f"{side},{side}", "cut", "0,255", "-o", output]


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


def quality(material, folder):
    spec = importlib.util.spec_from_file_location("judge", material / "tools" / "judge.py")
    judge = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(judge)

    def make(method, path):
        if method not in (PATCHES, PHASES):
            return core.synthesize(load(path), 512, method, seed=1)
        Image.open(path).convert("RGB").save(folder / "in.png")
        subprocess.run(gmic(method, folder / "in.png", 512, folder / "out.png"), check=True)
        return load(folder / "out.png")

    header("Photos", "Method", "look", "shapes", "copied (mean, worst)", "Tile")
    for kind, methods in SCORED.items():
        paths = sorted((material / "exemplars" / kind).glob("*.png"))
        for method in (*methods, "auto", PHASES, PATCHES):
            pairs = [(load(path), make(method, path)) for path in paths]
            look, shapes, copied = (
                np.array([score(*pair) for pair in pairs])
                for score in (judge.look, judge.shapes, judge.copied)
            )
            tiling = sum(judge.seam(made) <= 1.1 for _, made in pairs)
            copying = f"{copied.mean():.2f}, {copied.max():.2f}"
            row(
                kind,
                method,
                f"{look.mean():.3f}",
                f"{shapes.mean():.2f}",
                copying,
                f"{tiling} of {len(paths)}",
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--photo", type=Path, help="to time with (default: the marble sample at 512²)")
    parser.add_argument(
        "--material", type=Path, help="a folder with exemplars/ and tools/judge.py; adds quality"
    )
    parser.add_argument("--cases", nargs="*", choices=CASES, default=list(CASES))
    parser.add_argument("--repeats", type=int, default=3)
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
        if options.material:
            quality(options.material, Path(name))


if __name__ == "__main__":
    main()
