"""Scores on a folder of photos, beside G'MIC's two methods."""

import subprocess

import numpy as np
import scores
from cases import PATCHES, PHASES, load
from PIL import Image
from tables import gmic, header, row
from texloom import core
from texloom.core.methods.textures import METHODS


def _save(image, path):
    Image.fromarray(np.rint(image.clip(0, 1) * 255).astype(np.uint8)).save(path)


def _by_peer(method, image, side, folder):
    _save(image, folder / "in.png")
    subprocess.run(gmic(method, folder / "in.png", side, folder / "out.png"), check=True)
    return load(folder / "out.png")


def stills(photos, folder, sheets):
    """All methods get the photo as Texloom prepares it, so that none is scored on light or scale."""
    side, found = 1024, {}
    as_it_is = {"lighting": "keep", "strays": "keep", "straighten": False, "scale": 1}
    for path in photos:
        ready = core.prepare(load(path), size=side)
        made = {"Auto": core.synthesize(load(path), side)}
        made |= {
            one.short_label: core.synthesize(ready, side, name, **as_it_is)
            for name, one in METHODS.items()
            if name != "patch"
        }
        made |= {f"G'MIC `{name}`": _by_peer(name, ready, side, folder) for name in (PATCHES, PHASES)}
        for name, tile in made.items():
            found.setdefault(name, []).append(
                [scores.unlikeness(ready, tile), scores.repetition(tile), scores.tiles(tile, ready)]
            )
        if sheets:
            sheets.mkdir(parents=True, exist_ok=True)
            _save(np.tile(made["Auto"], (2, 2, 1)), sheets / f"{path.stem}.jpg")
    header("Method, 1024²", "Unlikeness", "Repetition", "Results that tile")
    for name, values in found.items():
        unlikeness, repetition, _ = np.median(values, 0)
        row(
            name,
            f"{unlikeness:.3f}",
            f"{repetition:.2f}",
            f"{sum(one[2] for one in values)} of {len(values)}",
        )


def fluids(photos):
    header("Fluid, 512², 48 frames", "Largest change", "Least sharpness", "Frames that tile")
    for method in ("patch", "grouplet"):
        found = []
        for photo in map(load, photos):
            loop, ready = list(core.animate(photo, 512, 48, method=method)), core.prepare(photo, size=512)
            tiling = sum(scores.tiles(frame, ready) for frame in loop)
            found.append([scores.largest_change(loop), scores.least_sharpness(loop), tiling])
        changes, sharpness, tiling = np.transpose(found)
        cells = (
            f"{np.median(values):.2f}, at worst {worst(values):.2f}"
            for values, worst in ((changes, max), (sharpness, min))
        )
        row(METHODS[method].short_label, *cells, f"{tiling.sum():.0f} of {48 * len(photos)}")


def morphs(photos):
    header(
        "Morph, 512², 24 frames",
        "Ends' unlikeness over a still's",
        "Least detail",
        "Largest step",
        "Frames that tile",
    )
    for paths in zip(photos[::2], photos[1::2], strict=False):
        pair = list(map(load, paths))
        frames, ready = (
            np.array(list(core.morph(*pair, 512, 24))),
            [core.prepare(one, size=512) for one in pair],
        )
        stills = [core.synthesize(one, 512) for one in pair]
        ends = zip(ready, frames[[0, -1]], stills, strict=True)
        unlikeness = max(
            scores.unlikeness(photo, end) / scores.unlikeness(photo, still) for photo, end, still in ends
        )
        details, steps = list(map(scores.detail, frames)), np.abs(np.diff(frames, axis=0)).mean((1, 2, 3))
        least = min(details) / min(details[0], details[-1])
        tiling = sum(any(scores.tiles(frame, photo) for photo in ready) for frame in frames)
        figures = (f"{one:.2f}" for one in (unlikeness, least, steps.max() / steps.mean()))
        row(" to ".join(path.stem for path in paths), *figures, f"{tiling} of 24")


def repairs(photos):
    header("Repair, mean PSNR in dB", "70% missing", "80% missing")
    crops = [load(path)[:384, :384].mean(2, keepdims=True) for path in photos]

    def restored(crop, share, method):
        holes = np.random.default_rng(0).random(crop.shape[:2]) < share
        return scores.decibels(crop, core.inpaint(crop * ~holes[..., None], holes, method))

    for label, method in (("Auto", "auto"), ("Grain", "grouplet")):
        row(
            label,
            *(f"{np.mean([restored(crop, share, method) for crop in crops]):.1f}" for share in (0.7, 0.8)),
        )
