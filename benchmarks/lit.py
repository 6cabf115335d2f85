"""Materials from photos, displaced and lit in Cycles, each beside a scan of its kind, to judge by eye.

Each sheet has the photo's material above and the scan below: far under a low sun from the left, near under
one from the right, and near under a sky.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from studio import Studio
from texloom.addon.cli.main import main as texloom
from texloom.addon.ui.properties import PANEL_DEFAULTS
from texloom.core.transforms.relief import depth_between
from texloom.tools.cases.reliefs.scans import COLORS, HEIGHT, METAL, ROUGHNESS, relief_of
from texloom.tools.cases.sets import MaterialSet

SIDE = 768  # pixels of a tile, as the scans have
PICTURE = (440, 300)
LOW_SUN = np.radians(18)
VIEWS = ((620, np.radians(160)), (260, np.radians(30)), (260, None))  # pixels shown, and the sun's side


def _loaded(path):
    image = Image.open(path)
    return np.atleast_3d(np.asarray(image, np.float32) / (255 if image.mode in ("L", "RGB") else 65535))


def material_from(photo, *options):
    """Return the maps that the panel would make, and their height in pixels."""
    with tempfile.TemporaryDirectory() as folder:
        whole = ["--derive", f"--delight={PANEL_DEFAULTS['delight']}", *options]
        if texloom(["synthesize", str(photo), "-o", f"{folder}/a.png", f"--size={SIDE}", "--quiet", *whole]):
            raise SystemExit(1)
        maps = {path.stem[2:] or "color": _loaded(path) for path in Path(folder).iterdir()}
    height = maps["height"][..., 0]
    return maps, height * depth_between(height, 2 * maps["normal"].transpose(2, 0, 1) - 1)


def scan_from(folder):
    relief = relief_of(MaterialSet(folder, "", is_aside=False)).transpose(1, 2, 0)
    maps = {
        "color": relief[..., COLORS],
        "roughness": relief[..., [ROUGHNESS]],
        "metallic": relief[..., [METAL]],
    }
    return maps, relief[..., HEIGHT]


def views_of(maps, height):
    studio, pictures = Studio(maps, height), []
    for width, light_from in VIEWS:
        studio.look_across(width, PICTURE)
        pictures.append(studio.render(light_from, LOW_SUN, samples=6))
    return np.hstack(pictures)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("photo", type=Path)
    parser.add_argument("scan", type=Path, help="a CC0 set's folder")
    parser.add_argument("sheet", type=Path, help="the picture to write")
    parser.add_argument("--made-of", default="auto")
    options = parser.parse_args()
    materials = material_from(options.photo, f"--made-of={options.made_of}"), scan_from(options.scan)
    sheet = np.vstack([views_of(*material) for material in materials])
    Image.fromarray((255 * sheet + 0.5).astype(np.uint8)).save(options.sheet)


if __name__ == "__main__":
    main()
