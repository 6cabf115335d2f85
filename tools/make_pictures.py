"""Remake the pictures in docs/ from the project's own samples.

Screenshots need `xvfb-run` and `tools/run.py blender`.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from texloom import core

ROOT = Path(__file__).resolve().parents[1]
PICTURES = ROOT / "docs" / "pictures"
# By name: the part of a screenshot to keep, as left, top, right and bottom.
SIDEBAR, WITH_EDITOR = (108, 55, 390, 740), (108, 55, 990, 740)
SHOTS = {
    "first": (0, 0, 1400, 900),
    "variations": (640, 25, 1155, 510),
    "mask": WITH_EDITOR,
    "corners": WITH_EDITOR,
    "strokes": WITH_EDITOR,
    **dict.fromkeys(("stripes", "texton", "mix", "animate", "morph", "movie"), SIDEBAR),
}
CELL = 300


def results() -> None:
    """Each photo above a result that is tiled two by two."""
    photos = {
        name: np.asarray(Image.open(ROOT / "samples" / f"{name}.png")) for name in ("marble", "wood", "sand")
    }
    made = [
        (["marble"], core.synthesize(photos["marble"], 512, seed=1)),
        (["wood"], core.synthesize(photos["wood"], 512, geometry="knots", singular_points=2, seed=2)),
        (["marble"], core.synthesize(photos["marble"], 512, geometry="rings", seed=1)),
        (["marble", "sand"], core.mix([photos["marble"], photos["sand"]], 512, gradient="radial")),
    ]
    sheet = Image.new("RGB", (len(made) * (CELL + 8) - 8, CELL + 102), "white")
    for column, (names, image) in enumerate(made):
        for place, name in enumerate(names):
            sheet.paste(
                Image.fromarray(photos[name]).resize((94, 94)), (column * (CELL + 8) + place * 102, 0)
            )
        tiled = Image.fromarray((np.tile(image, (2, 2, 1)) * 255).round().astype(np.uint8))
        sheet.paste(tiled.resize((CELL, CELL), Image.LANCZOS), (column * (CELL + 8), 102))
    sheet.save(PICTURES / "results.jpg", quality=88)


def screenshots() -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            [sys.executable, "-m", "pytest", ROOT / "tests" / "window", f"--basetemp={folder}"], check=True
        )
        for name, box in SHOTS.items():
            Image.open(next(Path(folder).glob(f"*/{name}.png"))).crop(box).save(
                PICTURES / f"{name}.jpg", quality=82
            )


if __name__ == "__main__":
    PICTURES.mkdir(exist_ok=True)
    results()
    screenshots()
