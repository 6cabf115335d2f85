"""What is timed. As a script it runs one case from file to file: cases.py NAME SIDE PHOTO OUTPUT."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image
from texloom import core
from texloom.addon.files.png import encode_png

PATCHES, PHASES = "syntexturize_matchpatch", "syntexturize"


@dataclass(frozen=True)
class Case:
    make: Callable  # (photo, side) to the images that it makes
    peer: str
    sides: tuple[int, ...]
    frames: int = 1  # its time is divided by this
    ending: str = ".png"  # of its input


def still(method):
    return lambda photo, side: [core.synthesize(photo, side, method)]


def mixed(method):
    """The second photo is the first, turned and recoloured, so that nothing learned is shared."""
    return lambda photo, side: [core.mix([photo, np.rot90(photo)[..., ::-1]], side, method=method)]


def flowing(method):
    return lambda photo, side: core.animate(photo, side, 48, method=method)


def morphing(method):
    return lambda photo, side: core.morph(photo, np.rot90(photo)[..., ::-1], side, 48, method=method)


def moving(method):
    """The clip is a window that slides over the photo. The side is the peer's alone."""
    return lambda photo, _: core.synthesize_movie(
        np.array([photo[3 * at :][:256, :256] for at in range(32)]), 32, method=method
    )


CASES = {
    "grouplet": Case(still("grouplet"), PATCHES, (1024, 2048)),
    "patch": Case(still("patch"), PATCHES, (1024, 2048)),
    **{name: Case(still(name), PATCHES, (1024,)) for name in ("phase", "tensor", "pyramid")},
    "tree": Case(still("tree"), PATCHES, (1024,)),
    "gaussian": Case(still("gaussian"), PHASES, (2048,)),
    "spot": Case(still("spot"), PHASES, (2048,)),
    "spot from a texton": Case(still("spot"), PHASES, (2048,), ending=".texton"),
    "fluid frame by grouplet": Case(flowing("grouplet"), PATCHES, (512,), frames=48),
    "fluid frame by patch": Case(flowing("patch"), PATCHES, (1024,), frames=48),
    "morph frame by grouplet": Case(morphing("grouplet"), PATCHES, (512,), frames=48),
    "morph frame by patch": Case(morphing("patch"), PATCHES, (1024,), frames=48),
    **{f"movie by {name}, 256×256×32": Case(moving(name), PATCHES, (512,)) for name in ("tree", "patch")},
    **{
        f"mix by {name}": Case(mixed(name), PATCHES, (1024,))
        for name in ("patch", "tree", "grouplet", "gaussian")
    },
}


def load(path):
    return np.asarray(Image.open(path).convert("RGB"), np.float32) / 255


if __name__ == "__main__":
    name, side, photo, output = sys.argv[1:]
    source = core.Texton.from_json(Path(photo).read_text()) if photo.endswith(".texton") else load(photo)
    for image in CASES[name].make(source, int(side)):
        Path(output).write_bytes(encode_png(image, 8))
