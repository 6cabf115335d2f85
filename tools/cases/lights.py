"""Uneven light, and what strays into a photo: glare, foreign objects and blur."""

from collections.abc import Callable

import numpy as np
from scipy import ndimage

from ...core.arrays import Array, Field, Plane, Planes
from ...core.transforms.smoothing import broad_blur
from .fields import any_gains, any_turn, fractal, from_middle, log_uniform, mixed, noise, ramp

Shade = Callable[[Field, np.random.Generator], Plane]  # It spans about 1, and rises toward the dark.


def _ramp(places: Field, rng: np.random.Generator) -> Plane:
    return places.real / 2.8


def _vignette(places: Field, rng: np.random.Generator) -> Plane:
    return (np.abs(places) / 1.4) ** rng.uniform(1.7, 3.5)


def _flash(places: Field, rng: np.random.Generator) -> Plane:
    spread = np.abs(places) ** 2 / rng.uniform(0.5, 1.2) ** 2
    return 1.6 * (1 - np.exp(-spread)) if rng.random() < 0.5 else np.log1p(spread)


def _reflections(places: Field, rng: np.random.Generator) -> Plane:
    """A sheet that is slightly bent, or brushed, draws its reflections out into bands."""
    side = max(places.shape)
    blotches = noise(rng, (side, side), log_uniform(rng, 0.05, 0.4) * side)
    along = places.real / log_uniform(rng, 1, 8)
    return 0.17 * ndimage.map_coordinates(
        blotches, side * (0.5 + np.array([places.imag, along]) / 4), order=1, mode="mirror"
    )


def _into_shadow(places: Field, rng: np.random.Generator) -> Plane:
    """Return how far each place lies within the shadow of a wall, a post, a corner or a crown."""
    across = places.real + rng.uniform(0, 0.2) * np.sin(rng.uniform(1, 6) * places.imag + rng.uniform(0, 7))
    across = across - rng.uniform(-0.3, 0.5)
    kind = rng.choice(4, p=(0.45, 0.25, 0.15, 0.15))
    if kind == 3:
        return 0.3 * fractal(rng, places.shape, rng.uniform(0.3, 0.6) * min(places.shape), 0.3) - 0.1
    return (across, rng.uniform(0.08, 0.4) - np.abs(across), np.minimum(across + 0.3, places.imag + 0.2))[
        kind
    ]


def _soft_shadow(places: Field, rng: np.random.Generator) -> Plane:
    return 0.5 + np.tanh(_into_shadow(places, rng) * log_uniform(rng, 3, 15)) / 2


def _hard_shadow(places: Field, rng: np.random.Generator) -> Plane:
    return 0.5 + np.tanh(_into_shadow(places, rng) * log_uniform(rng, 30, 300)) / 2


SHADES: dict[str, Shade] = {
    "ramp": _ramp,
    "vignette": _vignette,
    "flash": _flash,
    "reflections": _reflections,
    "soft shadow": _soft_shadow,
    "hard shadow": _hard_shadow,
}


def any_places(shape: tuple[int, ...], rng: np.random.Generator) -> Field:
    return (from_middle(shape) - complex(*rng.normal(0, 0.2, 2))) * any_turn(rng)


def gains_of(kind: str, places: Field, rng: np.random.Generator, strength: float = 1) -> Planes:
    """Return what a light multiplies stored colours by. Shade is mostly bluer, as under a sky."""
    warmth = rng.uniform(-0.02, 0.25) if "shadow" in kind else rng.normal(0, 0.05)
    tint = np.array([1 + warmth, 1 + rng.normal(0, 0.01), 1 - warmth], np.float32)[:, None, None]
    shade = SHADES[kind](places, rng)
    shade = shade - np.quantile(shade[::8, ::8], 0.3)
    return np.exp(-strength * rng.uniform(0.35, 0.7) * shade * tint).astype(np.float32)


def sheen(colors: Planes, places: Field, rng: np.random.Generator) -> Plane:
    """Return a flash's reflection in a glossy surface, as linear light.

    It lights the slopes that face its middle, and so draws rings.
    """
    offsets = (places.real + 1j * places.imag * log_uniform(rng, 1, 1.8)) / log_uniform(rng, 0.08, 0.7)
    grey = colors.mean(0)
    relief = grey - broad_blur(grey, 3)
    down, right = np.gradient(mixed(relief / (relief.std() + 1e-3), noise(rng, grey.shape, 2), rng.random()))
    slopes = right + 1j * down
    radii = np.abs(offsets + slopes * (rng.uniform(0, 1.2) / (slopes.std() + 1e-6)))
    return (log_uniform(rng, 0.05, 2.5) / (1 + radii**2 / 2) ** rng.uniform(1.5, 4)).astype(np.float32)


def exposed(colors: Planes, toe: float, knee: float) -> Planes:
    """Deepen the shadows by about `toe` and compress the highlights above `knee`, as a camera does."""
    colors = colors * colors * (1 + toe) / (np.abs(colors) + toe + 1e-6)
    above = np.maximum(colors - knee, 0)
    return np.minimum(colors - above + above / (1 + 0.6 * above / (1.01 - knee)), 1)


def foreign_area(shape: tuple[int, ...], rng: np.random.Generator) -> Plane:
    """Return where one thing stands before the surface, or where the surface has ended."""
    places = from_middle(shape)
    if rng.random() < 0.4:
        along = (places * (any_turn(rng) if rng.random() < 0.5 else 1j ** int(rng.integers(4)))).real
        inside = along - np.quantile(along[::8, ::8], rng.uniform(0.72, 0.97))
    else:
        middle = complex(places[rng.integers(shape[0]), rng.integers(shape[1])])
        local, power = (places - middle) * any_turn(rng), rng.choice([2, 2, 8])
        radius = (np.abs(local.real) ** power + np.abs(local.imag * rng.uniform(1, 3)) ** power) ** (
            1 / power
        )
        inside = log_uniform(rng, 0.1, 0.6) - radius
    return ramp(
        (inside + 0.05 * rng.random() ** 2 * fractal(rng, shape, min(shape) / 16, 0.6)) * min(shape) / 3
    )


def foreign_colors(pattern: Planes, usual: Planes, rng: np.random.Generator) -> Planes:
    """Return another surface, or a thing of several smooth parts. Its colour may be near the `usual` one."""
    shape = pattern.shape[1:]
    if rng.random() < 0.25:
        return pattern * (usual * any_gains(rng, 0.3, 0.12) / (pattern.mean((1, 2), keepdims=True) + 0.01))
    colors = pattern * any_gains(rng, 0.4, 0.3)
    for part in range(rng.integers(4)):
        folds = np.tanh(3 * noise(rng, shape, rng.uniform(0.03, 0.25) * min(shape)))
        paint = 0.4 * any_gains(rng, 0.7, 0.5 * rng.random()) * np.exp(0.5 * rng.random() * folds)
        colors = mixed(
            colors, paint, ramp(20 * noise(rng, shape, min(shape) / 6) + 20 * (rng.random() - part / 2))
        )
    return colors


def defocused(colors: Planes, rng: np.random.Generator) -> tuple[Planes, Array]:
    """Blur a picture toward its corners, its top or both ends, and return the blur's width in pixels too."""
    places = any_places(colors.shape[1:], rng)
    distance = (np.abs(places) - 0.4, places.real, np.abs(places.real) - 0.2)[rng.integers(3)]
    widths = np.clip((distance - rng.uniform(0, 0.4)) * log_uniform(rng, 0.7, 8), 0, 4)
    soft = colors
    for finer, width in ((0, 0.8), (0.8, 1.8), (1.8, 4)):
        if widths.max() > finer:
            blurred = ndimage.gaussian_filter(colors, (0, width, width), truncate=2.5)
            soft = mixed(soft, blurred, np.clip((widths - finer) / (width - finer), 0, 1))
    return soft, widths
