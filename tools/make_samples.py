"""Remake samples/ from formulas. They stand in for photos, so they do not tile."""

from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

SAMPLES = Path(__file__).resolve().parents[1] / "samples"
SIDE = 320
ROWS, COLUMNS = np.mgrid[:SIDE, :SIDE]


def noise(rng, sigma, shape=(SIDE, SIDE)):
    values = ndimage.gaussian_filter(rng.standard_normal(shape), sigma)
    return (values - values.mean()) / values.std()


def layers(rng, depth, sigmas):
    """A rough one-dimensional profile, read at each pixel's depth."""
    profile = sum(noise(rng, 4 * sigma, 8192) * sigma**0.4 for sigma in sigmas)
    values = np.interp(4 * depth + 2048, np.arange(8192), profile)
    return (values - values.mean()) / values.std()


def ramp(values, stops):
    return np.dstack(
        [np.interp(values, list(stops), channel) for channel in zip(*stops.values(), strict=True)]
    )


def marble(rng):
    depth = ROWS + 0.4 * COLUMNS + 24 * noise(rng, 36) + 2 * noise(rng, 9)
    tone = layers(rng, depth, (0.7, 2, 6)) + 0.25 * noise(rng, 8) + 0.06 * noise(rng, 0.7)
    return ramp(
        tone,
        {-2.2: (14, 48, 58), -1: (38, 112, 116), 0: (140, 192, 182), 0.9: (236, 236, 222), 2: (196, 150, 84)},
    )


def wood(rng):
    depth = ROWS + 9 * noise(rng, (24, 70)) + 0.6 * noise(rng, (3, 14))
    rings = ((depth / 15 + 0.3 * layers(rng, depth, (12,))) % 1) ** 3
    tone = (
        -2.4 * ndimage.gaussian_filter(rings, 0.7)
        + 0.3 * noise(rng, (0.6, 7))
        + 0.3 * layers(rng, depth, (8,))
    )
    return ramp(tone, {-3: (72, 38, 18), -1.2: (142, 88, 44), 0: (194, 140, 84), 1: (220, 176, 120)})


def sand(rng):
    height = noise(rng, 0.9) + 0.8 * noise(rng, 2.2)
    tone = height - np.pad(height, (1, 0), "reflect")[:-1, :-1] + 0.3 * height + 0.1 * noise(rng, 9)
    return np.array([196, 168, 122]) + 17 * tone[..., None] + noise(rng, 1.2)[..., None] * (5, 0, -5)


if __name__ == "__main__":
    for make in (marble, wood, sand):
        pixels = make(np.random.default_rng(3))
        Image.fromarray(pixels.clip(0, 255).round().astype(np.uint8)).save(
            SAMPLES / f"{make.__name__}.png", optimize=True
        )
