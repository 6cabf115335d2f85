"""Remake samples/ from formulas. They stand in for photos, so they do not tile."""

from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

SAMPLES = Path(__file__).resolve().parents[1] / "samples"
SIDE, PHOTO = 320, (630, 840)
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


def unevenly_lit(colors):
    """As through a lens, with the light to one side."""
    down, right = np.mgrid[-1 : 1 : 1j * colors.shape[0], -1 : 1 : 1j * colors.shape[1]]
    return colors * (1.05 - 0.12 * right - 0.1 * (down**2 + right**2))[..., None]


def bricks(rng):
    """A wall, seen from its left."""
    down, right = np.mgrid[: PHOTO[0], : PHOTO[1]] - np.array(PHOTO)[:, None, None] / 2
    depth = 1 - right / 1900 + down / 7000
    x, y = (right + 0.04 * down) / depth / 62, (down - 0.06 * right) / depth / 22
    row = np.floor(y).astype(int)
    along = x + row / 2
    column = np.floor(along).astype(int)
    inside = np.minimum((0.5 - np.abs(along % 1 - 0.5)) * 62, (0.5 - np.abs(y % 1 - 0.5)) * 22)
    inside += 0.35 * noise(rng, 1.5, PHOTO)
    firing = rng.standard_normal((64, 64))[row, column] + 0.35 * noise(rng, 4, PHOTO)
    clay = ramp(firing, {-2.2: (104, 58, 48), -0.6: (152, 76, 54), 0.6: (176, 96, 64), 2.2: (196, 134, 92)})
    shadow = 1 - 0.35 * np.exp(-(((y % 1) - 0.96) ** 2) / 0.002)
    mortar = np.array([190, 182, 166]) * shadow[..., None]
    share = np.clip(inside - 1.4, 0, 1)[..., None]
    grit = 1 + 0.05 * noise(rng, 0.7, PHOTO)
    return unevenly_lit((mortar + (clay - mortar) * share) * grit[..., None])


def pebbles(rng):
    """Flat stones, each dropped where the heap is low."""
    shape = tuple(2 * side + 200 for side in PHOTO)
    heights, colors = np.zeros(shape), np.full((*shape, 3), 40.0)
    down, right = np.mgrid[-50:50, -50:50]
    kinds = np.array([(150, 146, 140), (112, 114, 120), (186, 172, 150), (160, 126, 100), (206, 202, 194)])
    for _ in range(1900):
        tries = rng.integers(0, np.array(shape) - 100, (14, 2))
        top, left = min(tries, key=lambda corner: heights[corner[0] + 35 :, corner[1] + 35 :][:30, :30].max())
        place = (right + 1j * down) * np.exp(2j * np.pi * rng.random()) / rng.uniform(20, 42)
        bulges = 1 + 0.06 * np.cos(3 * np.angle(place) + 6 * rng.random())
        dome = np.sqrt(np.maximum(1 - (place.real**2 + rng.uniform(1.2, 2.2) * place.imag**2) * bulges, 0))
        window = slice(top, top + 100), slice(left, left + 100)
        level = heights[window][dome > 0].max() * 0.8 + 2 + 12 * dome
        is_seen = (dome > 0) & (level > heights[window])
        heights[window][is_seen] = level[is_seen]
        color = rng.choice(kinds) * rng.uniform(0.8, 1.12)
        colors[window][is_seen] = color * (0.55 + 0.45 * dome[is_seen, None] - 0.002 * down[is_seen, None])
    hollows = np.maximum(ndimage.gaussian_filter(heights, 6) - heights, 0)
    colors *= (np.exp(-hollows / 7) * (1 + 0.06 * noise(rng, 1, shape) + 0.025 * noise(rng, 5, shape)))[
        ..., None
    ]
    return unevenly_lit(colors[100:-100, 100:-100].reshape(PHOTO[0], 2, PHOTO[1], 2, 3).mean((1, 3)))


def rust(rng):
    """Blue paint that has flaked off."""
    wear = noise(rng, 30, PHOTO) + 0.4 * noise(rng, 8, PHOTO) + 0.2 * noise(rng, 2, PHOTO) - 0.3
    scale = noise(rng, 5, PHOTO) + 0.7 * noise(rng, 0.9, PHOTO)
    bare = ramp(scale, {-2.5: (62, 34, 24), 0: (128, 66, 34), 2.5: (186, 112, 52)})
    paint = (
        np.array([78, 132, 148]) + (3 * noise(rng, (14, 2), PHOTO) + 2 * noise(rng, 0.7, PHOTO))[..., None]
    )
    stain = np.exp(np.minimum(wear, 0) * 2.5)[..., None]
    paint += 0.5 * stain * (np.array([176, 150, 110]) - paint)
    return paint + (bare - paint) * np.clip(wear * 14, 0, 1)[..., None]


def moss(rng):
    """Cushions of small shoots, lit from above."""
    cushions = noise(rng, 16, PHOTO) + 0.5 * noise(rng, 6, PHOTO)
    shoots = np.abs(noise(rng, 1.6, PHOTO)) + 0.5 * noise(rng, 0.8, PHOTO)
    slopes = np.gradient(6 * cushions + 0.7 * shoots, axis=0)
    tone = 0.35 * cushions + 0.7 * (shoots - 0.8) + 0.7 * slopes
    greens = ramp(tone, {-2: (18, 24, 10), -0.7: (48, 68, 20), 0.4: (84, 112, 32), 2: (150, 168, 62)})
    return unevenly_lit(greens + noise(rng, 22, PHOTO)[..., None] * (5, 1, 0))


def water(rng):
    """Ripples that run to the right, and gather the light in thin lines."""
    swell = noise(rng, (9, 20), PHOTO) + 0.4 * noise(rng, (3.5, 8), PHOTO)
    lines = sum(np.exp(-((noise(rng, sigma, PHOTO) / 0.16) ** 2)) for sigma in ((7, 15), (11, 22)))
    tone = 0.45 * swell + 0.55 * lines * (1 + 0.5 * swell).clip(0)
    return ramp(tone, {-1.5: (18, 58, 72), 0: (38, 98, 112), 1: (84, 148, 154), 2.4: (196, 224, 220)})


def save(make, ending, **options):
    pixels = make(np.random.default_rng(3)).clip(0, 255).round().astype(np.uint8)
    Image.fromarray(pixels).save(SAMPLES / f"{make.__name__}{ending}", optimize=True, **options)


if __name__ == "__main__":
    for make in (marble, wood, sand):
        save(make, ".png")
    for make in (bricks, pebbles, rust, moss, water):
        save(make, ".jpg", quality=90)
