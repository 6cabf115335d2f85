"""A 512² result beside the same one upscaled four times: upscale.py PHOTO..."""

import sys
import time

import numpy as np
import scores
from cases import load
from PIL import Image
from scipy import ndimage
from tables import header, row
from texloom import core
from texloom.core.methods.textures import METHODS


def fine_detail(grey):
    return (grey - ndimage.gaussian_filter(grey, 1.5, mode="wrap")).std()


def compare(photo, method):
    small = core.synthesize(photo, 512, method).mean(2)
    start = time.perf_counter()
    large = core.synthesize(photo, 512, method, upscale=4)
    upscaled = time.perf_counter()
    core.synthesize(photo, 2048, method)
    ratio = (upscaled - start) / (time.perf_counter() - upscaled)
    shrunk = large.reshape(512, 4, 512, 4, -1).mean((1, 3, 4))
    enlarged = np.asarray(Image.fromarray(small).resize((2048, 2048), Image.LANCZOS))
    correlation = np.corrcoef(shrunk.ravel(), small.ravel())[0, 1]
    tiles = scores.tiles(large, core.prepare(photo, size=2048))
    return correlation, fine_detail(large.mean(2)) / fine_detail(enlarged), ratio, tiles


def main(*paths):
    header(
        "Method", "Correlation when shrunk", "Detail over an enlargement's", "Time over a new 2048²", "Tile"
    )
    for name, method in METHODS.items():
        if method.upscales:
            *figures, tiles = np.transpose([compare(load(path), name) for path in paths])
            spans = (f"{values.min():.3g} to {values.max():.3g}" for values in figures)
            row(method.short_label, *spans, f"{tiles.sum():.0f} of {len(paths)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
