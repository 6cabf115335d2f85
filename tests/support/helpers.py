"""Pictures and measures that many tests use."""

import importlib.util
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(
    not (SHARED / "exemplars").is_dir(), reason="no exemplars beside the checkout"
)


@cache
def judge():
    spec = importlib.util.spec_from_file_location("judge", SHARED / "tools" / "judge.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def load(path):
    return np.asarray(Image.open(path).convert("RGB"), np.float32) / 255


def exemplars(folder):
    return {path.stem: load(path) for path in sorted((SHARED / "exemplars" / folder).glob("*.png"))}


def sample_path(name):
    return ROOT / "samples" / f"{name}.png"


def sample(name, side=128):
    return load(sample_path(name))[:side, :side]


def worst_seam(image):
    """How far the most abrupt row or column stands out from those beside it. A cut gives more than 2.

    Every line of the torus is tried, so a seam that was moved inside counts as one at the edge does. A third
    difference shows a cut in fine grit too, and passes over a picture's own lines, which are less abrupt.
    """
    image, ratios = np.atleast_3d(image).astype(np.float64), []
    for lines in (image, image.swapaxes(0, 1)):
        steps = np.roll(lines, -1, 0) - lines
        jumps = np.abs(np.roll(steps, 1, 0) - 2 * steps + np.roll(steps, -1, 0)).mean((1, 2))
        beside = np.max([np.roll(jumps, away) for away in (-4, -3, -2, 2, 3, 4)], 0)
        ratios.append((jumps / np.maximum(beside, 0.7 * np.abs(steps).mean() + 1e-9)).max())
    return max(ratios)


def degrees_off(image, flow):
    """The median angle between a picture's pattern and a flow."""
    grey = np.atleast_3d(image).mean(2)
    right, down = (ndimage.gaussian_filter(grey, 1, order, mode="wrap") for order in ((0, 1), (1, 0)))
    along = -ndimage.gaussian_filter((right - 1j * down) ** 2, 5, mode="wrap")
    return np.degrees(np.median(np.abs(np.angle(along * np.exp(-2j * flow))))) / 2


def run_python(*arguments, **options):
    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, **options)


def material(side=160):
    """Maps that belong together, with OpenGL normals."""
    color = sample("wood", side)
    height = ndimage.gaussian_filter(color[..., 0], 1)
    down, right = np.gradient(height)
    normals = np.dstack([-8 * right, 8 * down, np.ones_like(height)])
    roughness = 0.9 - color[..., 1:2] + 0.1 * sample("marble", side)[..., :1]
    normals /= np.linalg.norm(normals, axis=2, keepdims=True)
    return {"color": color, "roughness": roughness, "height": height[..., None], "normal": 0.5 + normals / 2}


def fine_detail(image):
    grey = np.atleast_3d(image).mean(2)
    return (grey - ndimage.gaussian_filter(grey, 2)).std()


def least_sharpness(frames):
    details = list(map(fine_detail, frames))
    return min(details) / max(details)


def travel(first, second):
    """Return by how many pixels a grey picture has moved, to the right and upward, as a complex number."""
    inner = np.s_[12:-12, 12:-12]

    def misfit(move):
        return np.abs(ndimage.shift(first, (-move[1], move[0]), order=1) - second)[inner].mean()

    start = min(np.indices((15, 15)).reshape(2, -1).T - 7.0, key=misfit)
    return complex(*min(start + np.indices((11, 11)).reshape(2, -1).T / 8 - 0.625, key=misfit))
