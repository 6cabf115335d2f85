"""What artists do most, on their own photos, each beside a peer."""

import itertools
import json
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
from cases import PATCHES
from PIL import Image
from tables import gmic, header, row
from texloom.core.methods.textures import METHODS
from timing import in_turns, measure, printed_seconds, texloom

SIDE, HOLE = 2048, 440
_ALL_MAPS = "--derive", "--delight=0.8"
_IN_PROCESS = Path(__file__).with_name("in_process.py")


def _whole(command):
    return lambda: measure(command).seconds


def _inside(job, photo):
    return lambda: printed_seconds([sys.executable, _IN_PROCESS, job, photo, SIDE, 2])


def _synthesis(photo, folder, *options):
    return texloom("synthesize", photo, "-o", folder / "out.png", *options)


def _peer(photo, folder, side=SIDE):
    return _whole(gmic(PATCHES, photo, side, folder / "out.png"))


def _tries(photo, folder):
    return _peer(photo, folder), {
        "Photo to 2048², colour, from the command": _whole(_synthesis(photo, folder, "--size", SIDE)),
        "The same with all maps": _whole(_synthesis(photo, folder, "--size", SIDE, *_ALL_MAPS)),
        "The next seed, from the click to the material": _inside("click", photo),
        "That seed with all maps": _inside("whole", photo),
        "Its first rough picture on the objects": _inside("rough", photo),
        "Only reading the photo and writing the tile": _inside("files", photo),
    }


def _small_photo(photo, folder):
    with Image.open(photo) as image:
        image.thumbnail((600, 600), Image.LANCZOS)
        image.convert("RGB").save(small := folder / "small.png")
    return _peer(small, folder), {"From a 600-pixel photo": _whole(_synthesis(small, folder, "--size", SIDE))}


def _statistical(photo, folder):
    with Image.open(photo) as image:
        left, top = (image.width - 512) // 2, (image.height - 512) // 2
        image.convert("RGB").crop((left, top, left + 512, top + 512)).save(small := folder / "small.png")
    methods = {"Grain": "grouplet", "Streaks": "tensor"}
    return _peer(small, folder, 1024), {
        f"{label}, 1024² from 512²": _whole(_synthesis(small, folder, "--size", 1024, "--method", method))
        for label, method in methods.items()
    }


def _steered(photo, folder):
    plain = _synthesis(photo, folder, "--method=patch")
    return _whole(plain), {
        "Pieces along rings, beside plain ones, 1024²": _whole([*plain, "--geometry=rings"])
    }


def _batch(photo, folder):
    """Twenty single commands take twenty times as long as one."""

    def batch():
        place = Path(tempfile.mkdtemp(dir=folder))
        job = {"exemplar": str(photo.absolute()), "seed": list(range(20)), "output": "{seed}.png"}
        (place / "jobs.toml").write_text(
            "[[job]]\n" + "".join(f"{key} = {json.dumps(job[key])}\n" for key in job)
        )
        return measure(texloom("batch", place / "jobs.toml")).seconds / 20

    return _whole(_synthesis(photo, folder)), {"A batch of 20, beside single commands, 1024²": batch}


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


def _table(groups, photos, repeats, folder):
    pairs = {}
    for photo, group in itertools.product(photos, groups):
        peer, jobs = group(photo, folder)
        peer_seconds, *seconds = in_turns([peer, *jobs.values()], repeats)
        for name, own in zip(jobs, seconds, strict=True):
            pairs.setdefault(name, []).append((own, peer_seconds))
            print(f"{photo.stem}: {name}: {own:.2f} s of {peer_seconds:.2f}", file=sys.stderr, flush=True)
    header(f"Job, on {len(photos)} photos", "Median", "Worst", "Median seconds")
    for name, times in pairs.items():
        own, peers = np.transpose(times)
        row(name, f"{np.median(own / peers):.3f}", f"{max(own / peers):.3f}", f"{np.median(own):.2f}")


def tries(photos, repeats, folder):
    _table([_tries, _small_photo, _statistical, _steered, _batch], photos, repeats, folder)


def others(photos, repeats, folder):
    groups = [_repair, _large_photo, *([_tileable] if shutil.which("img2texture") else [])]
    _table(groups, photos, repeats, folder)


def memory(photos, folder):
    header("Method, 4096²", *(photo.stem for photo in photos))
    for name, options in {"all maps": _ALL_MAPS, **{name: ("--method", name) for name in METHODS}}.items():
        costs = (measure(_synthesis(photo, folder, "--size", 4096, *options)) for photo in photos)
        row(name, *(f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB" for cost in costs))
