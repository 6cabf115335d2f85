"""The samples, each above the material that Generate makes of it, under a low sun: gallery.py SHEET."""

import sys
from pathlib import Path

import numpy as np
from lit import material_from
from PIL import Image, ImageOps
from studio import Studio

SAMPLES = Path(__file__).resolve().parents[1] / "samples"
NAMES = ("bricks.jpg", "pebbles.jpg", "rust.jpg", "moss.jpg")
PHOTO, PICTURE, GAP = (380, 240), (380, 380), 6  # pixels
SHOWN = 400  # pixels of the tile
SUN = np.radians(150), np.radians(28)  # its side and its height


def column(photo):
    studio = Studio(*material_from(photo))
    studio.look_across(SHOWN, PICTURE)
    lit = np.uint8(255 * studio.render(*SUN, samples=24) + 0.5)
    given = np.asarray(ImageOps.fit(Image.open(photo).convert("RGB"), PHOTO, Image.LANCZOS))
    return np.vstack([np.pad(one, ((0, GAP), (0, GAP), (0, 0)), constant_values=255) for one in (given, lit)])


if __name__ == "__main__":
    sheet = np.hstack([column(SAMPLES / name) for name in NAMES])
    Image.fromarray(sheet[:-GAP, :-GAP]).save(sys.argv[1], quality=88)
