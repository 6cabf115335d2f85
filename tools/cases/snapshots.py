"""Snapshots with uneven light and strays, each with the same surface under even light."""

from dataclasses import dataclass

import numpy as np
from PIL import Image

from ...core.arrays import Array, Field, Plane, Planes, Shape
from ...core.photo.survey import CELL_SIDE
from ...core.transforms.blocks import block_mean, enlarged
from ...core.transforms.color import log_colors
from ...core.transforms.smoothing import binomial_blur
from . import lights
from .fields import any_gains, any_turn, fractal, log_uniform, mixed, noise
from .sets import MaterialSet
from .surfaces import Faces, Surface, any_surface, mottled

EVEN_SHARE = 0.3  # of the snapshots
DRAWN_SURFACES = 700  # These are slow to make, so they are made once and cropped like the sets.


class Ground:
    """Surfaces under even light, seen from any distance."""

    def __init__(self, sets: list[MaterialSet], rng: np.random.Generator) -> None:
        tiles = [picture for one in sets for picture in (one.colors, one.shaded(rng))]
        faces = Faces([one.shaded(rng) for one in sets if one.kind == "plain"])
        sizes = [log_uniform(rng, 16, 240) for _ in range(DRAWN_SURFACES)]
        drawn = [any_surface((512, 512), size, faces, rng) for size in sizes]
        self._tiles = [self._stored(np.tile(tile, (1, 2, 2))) for tile in tiles]
        self._drawn = [self._stored(one.colors) for one in drawn]

    @staticmethod
    def _stored(colors: Planes) -> Image.Image:
        return Image.fromarray((255 * colors.clip(0, 1) + 0.5).astype(np.uint8).transpose(1, 2, 0))

    def crop(self, shape: Shape, rng: np.random.Generator) -> Planes:
        is_drawn = rng.random() < 0.38
        pictures = self._drawn if is_drawn else self._tiles
        picture = pictures[rng.integers(len(pictures))]
        shares = (0.6, 1) if is_drawn else rng.choice([(0.1, 0.4), (0.35, 0.8)], p=(0.25, 0.75))
        zoom = log_uniform(rng, *shares) * min(picture.height / shape[0], picture.width / shape[1])
        top = rng.uniform(0, picture.height - zoom * shape[0])
        left = rng.uniform(0, picture.width - zoom * shape[1])
        box = left, top, left + zoom * shape[1], top + zoom * shape[0]
        seen = picture.resize(shape[::-1], Image.BILINEAR, box)
        if rng.random() < 0.15:  # At a slant, near features are larger without being blurred.
            inset, (width, height) = rng.uniform(0.1, 0.3) * seen.width, seen.size
            corners = 0, 0, inset, height, width - inset, height, width, 0
            seen = seen.transform(seen.size, Image.QUAD, corners, Image.BILINEAR)
        return np.ascontiguousarray(np.asarray(seen).transpose(2, 0, 1), np.float32) / 255

    def surface(self, shape: Shape, rng: np.random.Generator) -> Planes:
        """Return a crop, often with broad colours of its own that must not be taken for light or strays."""
        colors, chance = self.crop(shape, rng), rng.random()
        if chance < 0.17:
            other = self.crop(shape, rng) * any_gains(rng, 0.2, 0.3)
            colors = mottled(Surface(colors, colors[0]), other, rng).colors
        elif chance < 0.27:  # A dye or a pigment is uneven.
            density = fractal(rng, shape, log_uniform(rng, 30, 200), 0.6)
            colors = colors * np.exp(np.log(any_gains(rng, 0.06, 0.08)) * density)
        elif chance < 0.33:  # A knot or a stain is darker, in much the same hue.
            places = lights.any_places(shape, rng) + 0.5 * any_turn(rng)
            radii = np.hypot(places.real, places.imag * rng.uniform(1, 2.5)) + 0.02 * noise(rng, shape, 12)
            stain = rng.uniform(0.3, 0.7) * any_gains(rng, 0, 0.08)
            colors = colors * mixed(1, stain, np.exp(-((radii / rng.uniform(0.04, 0.18)) ** 3)))
        if rng.random() < 0.6:  # Photos have more contrast than scans, and any exposure.
            mean = colors[:, ::4, ::4].mean() + 0.01
            colors = (np.maximum(colors, 0) / mean) ** log_uniform(rng, 0.8, 2)
            colors *= any_gains(rng, 0, 0.15) * (mean * rng.uniform(0.2, 0.7)) ** 0.5
        return colors.clip(0, 1).astype(np.float32)


def _any_light(first: str, places: Field, rng: np.random.Generator) -> tuple[Planes, Array]:
    """Return the gains of this light and up to two more at half size, and the cells of their edges."""
    kinds = list(lights.SHADES)
    strength = log_uniform(rng, *((0.6, 1.8) if "shadow" in first else (0.4, 2.6)))
    gains = lights.gains_of(first, places, rng, strength)
    for _ in range(rng.choice(3, p=(0.55, 0.35, 0.1))):
        elsewhere = lights.any_places(places.shape, rng)
        gains *= lights.gains_of(kinds[rng.integers(4)], elsewhere, rng, log_uniform(rng, 0.2, 0.9))
    if rng.random() < 0.55:  # Lamps of two colours, or a lens, tint the photo without shading it.
        tinting = lights.SHADES[kinds[rng.integers(4)]](places, rng)
        hue = np.float32([[[1]], [[0]], [[-1]]]) * rng.normal() + np.float32(
            [[[0]], [[1]], [[0]]]
        ) * rng.normal(0, 0.6)
        gains *= np.exp(hue * (log_uniform(rng, 0.02, 0.2) * tinting))
    is_abrupt = np.hypot(*np.gradient(np.log(block_mean(gains[1], CELL_SIDE // 2)))) > 0.075
    return gains, is_abrupt


def _with_objects(surface: Planes, ground: Ground, rng: np.random.Generator) -> tuple[Planes, Plane]:
    """Return the surface with up to three foreign things on it, and the share of each cell under them."""
    shape, cells = surface.shape[1:], block_mean(surface, CELL_SIDE)
    half, covered = tuple(side // 2 for side in shape), np.zeros_like(cells[0])
    usual, mean = log_colors(cells).reshape(3, 1, -1)[..., ::23], cells.mean((1, 2), keepdims=True)
    for _ in range(rng.choice(4, p=(0.62, 0.22, 0.1, 0.06))):
        area, thing = lights.foreign_area(half, rng), lights.foreign_colors(ground.crop(half, rng), mean, rng)
        more = block_mean(area, CELL_SIDE // 2)
        own = log_colors(block_mean(thing, CELL_SIDE // 2))[:, more >= more.max()][:, ::5, None]
        gaps = np.linalg.norm((usual - own) * np.float32([[[0.5]], [[1]], [[1]]]), axis=0)
        # A thing whose colours the surface has too is not foreign.
        if np.median(np.quantile(gaps, 0.05, 1)) > 0.06 and np.maximum(covered, more).mean() < 0.42:
            layers = enlarged(np.array([*thing, area], np.float32), 2, shape)
            surface, covered = mixed(surface, layers[:3], layers[3]), np.maximum(covered, more)
    return surface, covered


@dataclass(frozen=True)
class Snapshot:
    photo: Planes
    surface: Planes  # as the same camera would show it under even light
    strays: Planes  # for each cell of the survey, in the order of `core.photo.strays.STRAYS`

    @classmethod
    def any(cls, ground: Ground, grid: Shape, rng: np.random.Generator) -> "Snapshot":
        shape = tuple(CELL_SIDE * side for side in grid)
        surface, strays = ground.surface(shape, rng), np.zeros((4, *grid), np.float32)
        photo, strays[1] = _with_objects(surface, ground, rng)
        if rng.random() > EVEN_SHARE:
            places, kind = lights.any_places(shape, rng), rng.choice([*lights.SHADES, "flash"])
            gains, strays[3] = _any_light(kind, places[::2, ::2], rng)
            photo = photo * enlarged(gains, 2, shape)
            if rng.random() < (0.8 if kind == "flash" else 0.2):
                veil = lights.sheen(surface, places + complex(*rng.normal(0, 0.07, 2)), rng)
                photo = np.sqrt(photo**2 + veil)
                glaring = np.clip(1.2 * np.mean(surface**2), 0.05, 0.3)
                strays[0] = binomial_blur(block_mean(veil, CELL_SIDE)) > glaring
            if rng.random() < 0.25:
                photo, widths = lights.defocused(photo, rng)
                strays[2] = block_mean(widths, CELL_SIDE) > 1.1
        grain = rng.uniform(0, 0.005) * rng.standard_normal(shape, np.float32)
        curve = 0.15 * rng.random() ** 2, rng.uniform(0.7, 1)
        return cls(lights.exposed(photo + grain, *curve), lights.exposed(surface + grain, *curve), strays)
