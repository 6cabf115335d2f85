"""Covering a mesh beside G'MIC's patch synthesis, both to 2048²: cover_mesh.py [PHOTO]."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from cases import PATCHES, load
from tables import gmic, header, row
from texloom import core
from texloom.addon.files.png import encode_png
from timing import measure

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from meshes import torus

SAMPLES = Path(__file__).resolve().parents[1] / "samples"


def cover(photo, count, output):
    """A torus with bulges, so that it bends both ways."""
    rows = round((int(count) / 6) ** 0.5)
    triangles, uvs = torus(3 * rows, rows)
    triangles += 0.08 * np.sin(7 * triangles[..., [1, 2, 0]])
    Path(output).write_bytes(encode_png(core.cover_mesh(load(photo), triangles, uvs, 2048), 8))


def main(photo=SAMPLES / "marble.png"):
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "out.png"
        peer, _ = measure(gmic(PATCHES, photo, 2048, output), 1)
        header("Triangles", "Seconds", "Peer's seconds", "Ratio", "Peak MB")
        for count in (50_000, 500_000):
            seconds, memory = measure([sys.executable, __file__, photo, count, output], 1)
            row(f"{count:,}", f"{seconds:.1f}", f"{peer:.1f}", f"{seconds / peer:.2f}×", f"{memory:.0f}")


if __name__ == "__main__":
    (cover if len(sys.argv) == 4 else main)(*sys.argv[1:])
