"""What artists do most, on their own photos, each beside a peer."""

import shutil
import sys
from pathlib import Path

import numpy as np
from cases import PATCHES
from PIL import Image
from tables import gmic, header, row
from texloom.core.methods.textures import METHODS
from timing import in_turns, measure, printed_seconds, texloom

SIDE, HOLE = 2048, 440
_IN_PROCESS = Path(__file__).with_name("in_process.py")


def _whole(command):
    return lambda: measure(command).seconds


def _inside(job, photo):
    return lambda: printed_seconds([sys.executable, _IN_PROCESS, job, photo, SIDE, 3])


def _synthesis(photo, folder, *options):
    return texloom("synthesize", photo, "-o", folder / "out.png", *options)


def _tries(photo, folder):
    peer = _whole(gmic(PATCHES, photo, SIDE, folder / "out.png"))
    return peer, {
        "The command, Auto, 2048²": _whole(_synthesis(photo, folder, "--size", SIDE)),
        "The same with all maps, and without shading": _whole(
            _synthesis(photo, folder, "--size", SIDE, "--derive", "--delight=0.8")
        ),
        "The next seed, in the library": _inside("next_seed", photo),
        "The next seed, from the click to the material": _inside("click", photo),
        "The command, Grain, 2048²": _whole(_synthesis(photo, folder, "--size", SIDE, "--method=grouplet")),
        "Only reading the photo and writing the tile": _inside("files", photo),
        "Only starting the command": _whole([sys.executable, "-m", "texloom", "--help"]),
    }


def _repair(photo, folder):
    with Image.open(photo) as image:
        rows, columns = np.ogrid[: image.height, : image.width]
        hole = (
            np.hypot(rows - image.height / 2, columns - image.width / 2) < min(HOLE, min(image.size) / 2) / 2
        )
    mask, output = folder / "mask.png", folder / "out.png"
    Image.fromarray(hole.astype(np.uint8) * 255).save(mask)
    peer = ["gmic", "-v", "-1", photo, mask, "inpaint_matchpatch[0]", "[1]", "k[0]", "-o", output]
    own = texloom("inpaint", photo, "--mask", mask, "-o", output)
    return _whole(peer), {f"Repair of a {HOLE}-pixel hole": _whole(own)}


def _streaks(photo, folder):
    with Image.open(photo) as image:
        left, top = (image.width - 512) // 2, (image.height - 512) // 2
        image.convert("RGB").crop((left, top, left + 512, top + 512)).save(small := folder / "small.png")
    own = _synthesis(small, folder, "--size", 1024, "--method=tensor")
    return _whole(gmic(PATCHES, small, 1024, folder / "out.png")), {"Streaks, 1024² from 512²": _whole(own)}


def _scaled(photo, megapixels, folder):
    """The same view, as another camera would take it."""
    with Image.open(photo) as image:
        scale = (1e6 * megapixels / (image.width * image.height)) ** 0.5
        size = round(scale * image.width), round(scale * image.height)
        image.convert("RGB").resize(size, Image.LANCZOS).save(
            path := folder / f"{megapixels}.jpg", quality=92
        )
    return path


def _large_photo(photo, folder):
    small, large = (_whole(_synthesis(_scaled(photo, count, folder), folder)) for count in (3, 12))
    return small, {"12 megapixels beside 3, 1024²": large}


def _tileable(photo, folder):
    large, output = _scaled(photo, 12, folder), folder / "out.png"

    def peer():
        output.unlink(missing_ok=True)  # or it would ask
        return measure(["img2texture", large, output]).seconds

    return peer, {"Tileable Photo, 12 megapixels": _whole(texloom("make-tileable", large, "-o", output))}


def speed(photos, repeats, folder):
    groups = [_tries, _repair, _streaks, _large_photo, *([_tileable] if shutil.which("img2texture") else [])]
    cells = {}
    for photo in photos:
        for group in groups:
            peer, jobs = group(photo, folder)
            peer_seconds, *seconds = in_turns([peer, *jobs.values()], repeats)
            for name, own in zip(jobs, seconds, strict=True):
                cells.setdefault(name, []).append(
                    f"{own / peer_seconds:.2f}× ({own:.2f} s of {peer_seconds:.1f})"
                )
    header("Job", *(photo.stem for photo in photos))
    for name, ratios in cells.items():
        row(name, *ratios)


def memory(photos, folder):
    header("Method, 4096²", *(photo.stem for photo in photos))
    for name in METHODS:
        costs = (measure(_synthesis(photo, folder, "--size", 4096, "--method", name)) for photo in photos)
        row(name, *(f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB" for cost in costs))
