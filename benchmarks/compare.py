"""Texloom beside G'MIC in one run. Prints Markdown tables. Needs `gmic`, and a Unix for memory figures."""

import argparse
import compileall
import os
import shutil
import sys
import tempfile
from pathlib import Path

import everyday
import methods
import numpy as np

ROOT = Path(__file__).resolve().parents[1]
TABLES = ("everyday", "others", "memory", "methods", "quality")


def photos_in(places):
    files = [file for place in places for file in (sorted(place.iterdir()) if place.is_dir() else [place])]
    return [file for file in files if file.suffix.lower() in (".jpg", ".jpeg", ".png")]


def parsed():
    parser = argparse.ArgumentParser(description=__doc__)
    samples = [ROOT / "samples" / name for name in ("bricks.jpg", "pebbles.jpg")]
    parser.add_argument(
        "photos",
        nargs="*",
        type=Path,
        default=samples,
        help="files or folders; the first eight photos are timed, or two for the longer tables",
    )
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=TABLES)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--sheets", type=Path, help="a folder for Auto's results, tiled 2×2, to judge by eye")
    return parser.parse_args()


def main():
    options = parsed()
    photos = photos_in(options.photos)
    if not photos or not all(map(Path.is_file, photos)):
        sys.exit("Give JPEG or PNG files that exist, or a folder of them.")
    if not shutil.which("gmic"):
        sys.exit("Install G'MIC first: it is the Debian package gmic.")
    for part in ("core", "addon"):  # as pip does when it installs
        compileall.compile_dir(ROOT / part, quiet=1)
    print(f"numpy {np.__version__}, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if "memory" in options.tables:
            everyday.memory(photos[:2], folder)
        if "methods" in options.tables:
            methods.speed(photos[0], options.repeats, folder)
        if "everyday" in options.tables:
            everyday.tries(photos[:8], options.repeats, folder)
        if "others" in options.tables:
            everyday.others(photos[:2], options.repeats, folder)
        if "quality" in options.tables:
            import quality  # only now, since a child's peak memory starts at its parent's

            quality.stills(photos, folder, options.sheets)
            quality.fluids(photos[:6])
            quality.morphs(photos[:12])
            quality.repairs(photos[:6])


if __name__ == "__main__":
    main()
