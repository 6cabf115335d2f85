"""Scores on real photos and clips, by a judge that knows nothing of the methods."""

import importlib.util
import subprocess

import numpy as np
from cases import PATCHES, PHASES, load
from PIL import Image
from tables import gmic, header, row
from texloom import core
from texloom.addon.media.clips import read_clip
from texloom.core.monitor import Monitor

SCORED = {
    "oriented": ("grouplet", "patch", "phase", "tensor", "pyramid"),
    "micro": ("gaussian", "spot"),
    "structured": ("patch", "tree"),
}


def stills(judge, exemplars, folder):
    def make(method, path):
        if method not in (PATCHES, PHASES):
            return core.synthesize(load(path), 512, method, seed=1)
        Image.open(path).convert("RGB").save(folder / "in.png")
        subprocess.run(gmic(method, folder / "in.png", 512, folder / "out.png"), check=True)
        return load(folder / "out.png")

    header("Photos", "Method", "look", "shapes", "copied (mean, worst)", "Tile")
    for kind, methods in SCORED.items():
        paths = sorted((exemplars / kind).glob("*.png"))
        for method in ("auto", *methods, PHASES, PATCHES):
            pairs = [(load(path), make(method, path)) for path in paths]
            look, shapes, copied = (
                np.array([score(*pair) for pair in pairs])
                for score in (judge.look, judge.shapes, judge.copied)
            )
            tiling = f"{sum(judge.seam(made) <= 1.1 for _, made in pairs)} of {len(paths)}"
            row(
                kind,
                method,
                f"{look.mean():.3f}",
                f"{shapes.mean():.3f}",
                f"{copied.mean():.2f}, {copied.max():.2f}",
                tiling,
            )


def fluids(judge, exemplars):
    header("Fluid, 48 frames", "loop_jump", "sharpness_swing", "Worst seam", "Worst look over a still's")
    for path in sorted((exemplars / "oriented").glob("*.png")):
        photo = load(path)
        frames, still = (
            np.array(list(core.animate(photo, 512, 48, method="grouplet", seed=1))),
            core.synthesize(photo, 512, "grouplet", seed=1),
        )
        worst = max(judge.look(photo, frame) for frame in frames[::4]) / judge.look(photo, still)
        scores = judge.loop_jump(frames), judge.sharpness_swing(frames), max(map(judge.seam, frames)), worst
        row(path.stem, *(f"{score:.2f}" for score in scores))


def repairs(judge, exemplars):
    photo = load(exemplars / "inpaint" / "barbara.png")[..., :1]
    header("Barbara, PSNR in dB", "70% missing", "80% missing")
    for method in ("auto", "grouplet"):
        masks = (np.random.default_rng(0).random(photo.shape[:2]) < share for share in (0.7, 0.8))
        row(method, *(f"{judge.psnr(photo, core.inpaint(photo, mask, method)):.1f}" for mask in masks))


def movies(judge, exemplars):
    def change(frames):
        return np.median(np.abs(np.diff(frames, axis=0)).mean((1, 2, 3)))

    header(
        "Movie, 3× as long", "look", "look of the clip's own frames", "Change over the clip's", "loop_jump"
    )
    for path in sorted((exemplars / "movies").iterdir()):
        clip = read_clip(path, Monitor())
        made, whole = (
            np.array(list(core.synthesize_movie(clip, 3 * len(clip)))),
            np.hstack(clip[:: len(clip) // 12]),
        )
        looks = (
            np.mean([judge.look(whole, frame) for frame in frames[1 :: len(frames) // 6]])
            for frames in (made, clip)
        )
        row(
            path.stem,
            *(f"{score:.2f}" for score in (*looks, change(made) / change(clip), judge.loop_jump(made))),
        )


def quality(material, folder):
    spec = importlib.util.spec_from_file_location("judge", material / "tools" / "judge.py")
    judge = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(judge)
    stills(judge, material / "exemplars", folder)
    for table in (fluids, repairs, movies):
        table(judge, material / "exemplars")
