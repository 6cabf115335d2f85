"""Each method of each job beside G'MIC, from a photo of 512²."""

import sys
from functools import cache
from pathlib import Path

from cases import CASES, PATCHES
from PIL import Image, ImageOps
from tables import gmic, header, row
from timing import measure, printed_seconds, texloom

HERE = Path(__file__).resolve().parent


def speed(original, repeats, folder):
    photo, output = folder / "photo.png", folder / "out.png"
    ImageOps.fit(Image.open(original).convert("RGB"), (512, 512), Image.LANCZOS).save(photo)
    measure(texloom("texton", photo, "-o", photo.with_suffix(".texton")))
    peer = cache(lambda method, side: measure(gmic(method, photo, side, output), repeats))
    header("Job", "Size", "Peer", "Time", "Peak MB", "Peer's MB")
    for name, case in CASES.items():
        for side in case.sides:
            command = [sys.executable, HERE / "cases.py", name, side, photo.with_suffix(case.ending), output]
            own, theirs = measure(command, repeats), peer(case.peer, side)
            seconds = own.seconds / case.frames
            time = f"{seconds / theirs.seconds:.2f}× ({seconds:.2f} s)"
            row(name, f"{side}²", f"`{case.peer}`", time, f"{own.megabytes:.0f}", f"{theirs.megabytes:.0f}")
    seconds = printed_seconds([sys.executable, HERE / "in_process.py", "first_preview", photo, 512, repeats])
    row(
        "first preview",
        "512²",
        f"`{PATCHES}`",
        f"{seconds / peer(PATCHES, 512).seconds:.2f}× ({seconds:.2f} s)",
        "",
        "",
    )
