"""Surfaces from formulas, whose joints are known: paved, heaped, printed and mottled."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ...core.arrays import Array, Field, Plane, Planes, Shape
from ...core.transforms.blocks import block_mean
from ...core.transforms.points import at_pixels
from .fields import any_gains, any_turn, fractal, from_middle, log_uniform, mixed, noise, ramp
from .layouts import CELL_NUMBERS, LAYOUTS, cobbles, rows


@dataclass(frozen=True)
class Surface:
    colors: Planes
    joints: Plane  # 1 in a joint, in a gap, and on the outline of a thing
    cells: Array | None = None  # the number of each pixel's cell


class Faces:
    """Tiling pictures, each at several sizes, that surfaces take their detail from."""

    def __init__(self, pictures: Sequence[Planes], most_spread: float = 1) -> None:
        """No face gets a larger standard deviation than `most_spread`."""
        self._most_spread = most_spread
        self._sizes = [[picture, block_mean(picture, 2), block_mean(picture, 4)] for picture in pictures]

    def at(self, places: Field, rng: np.random.Generator) -> Planes:
        """Return any picture's colours at places that lie about a pixel apart."""
        picture = self._sizes[rng.integers(len(self._sizes))][rng.choice([0, 0, 1, 1, 2])]
        height, width = picture.shape[1:]
        rows = (places.imag + rng.uniform(0, height)).astype(np.int32) % height
        columns = (places.real + rng.uniform(0, width)).astype(np.int32) % width
        return at_pixels(picture, rows * width + columns)

    def varied(self, places: Field, rng: np.random.Generator) -> Planes:
        """Return the same with another contrast and tint."""
        colors = self.at(places, rng)
        mean = colors[:, ::4, ::4].mean((1, 2), keepdims=True)
        detail = colors - mean
        colors = mean + detail * min(
            log_uniform(rng, 0.6, 2.6), self._most_spread / (detail[:, ::4].std() + 1e-6)
        )
        gains = any_gains(rng, 0, rng.uniform(0, 0.25)) * (rng.uniform(0.2, 0.75) / mean.mean()) ** 0.7
        return np.maximum(colors * gains, 0)


def depths_in(cells: Array) -> Plane:
    """Return each pixel's distance from the edge of its cell."""
    is_inner = ndimage.maximum_filter(cells, 3) == ndimage.minimum_filter(cells, 3)
    if is_inner.all():
        return np.full(cells.shape, 1e3, np.float32)
    return ndimage.distance_transform_edt(is_inner).astype(np.float32) + 0.5


def _faced(cells: Array, places: Field, faces: Faces, rng: np.random.Generator, variety: float) -> Planes:
    """Give each cell its own part of one picture, and its own tone."""
    shifts = (rng.uniform(0, 700, CELL_NUMBERS) + 1j * rng.uniform(0, 700, CELL_NUMBERS)).astype(np.complex64)
    turns = (1j ** rng.integers(rng.choice([1, 4]), size=CELL_NUMBERS)).astype(np.complex64)
    gains = any_gains(rng, variety, variety * rng.uniform(0, 0.35), CELL_NUMBERS)[..., 0]
    return faces.varied(places * turns[cells] + shifts[cells], rng) * gains[:, cells]


def _shading(height: Plane, rng: np.random.Generator, strength: float) -> Plane:
    """Return the light on a relief whose height is in pixels, from a sun and a sky."""
    sun, (down, right) = any_turn(rng) * rng.uniform(0, 1.3), np.gradient(height)
    direct = np.maximum(1 + sun.real * right + sun.imag * down, 0) / np.sqrt(1 + right**2 + down**2)
    step = sun * rng.uniform(1, 5)
    toward_sun = ndimage.shift(height, (round(step.imag), round(step.real)), order=0, mode="nearest")
    direct *= 1 - rng.random() * np.clip(toward_sun - height - 1, 0, 1)
    below = ndimage.uniform_filter(height, int(rng.integers(5, 21))) - height
    sky = np.exp(-rng.uniform(0, 0.7) * np.maximum(below, 0))
    return ((0.3 + 0.7 * direct) * sky + 0.02) ** (0.5 * strength)


def paved(
    cells: Array, places: Field, faces: Faces, rng: np.random.Generator, width: float, contrast: float
) -> Surface:
    """Lay cells between joints of half this width in pixels. At a contrast of 1 the joints are plain."""
    shape, depths = cells.shape, depths_in(cells)
    if width > 1.5:  # Wide joints come with round corners and worn edges.
        rounded = ndimage.gaussian_filter(np.minimum(depths, 4 * width), rng.uniform(0, 1.2) * width)
        depths = np.minimum(depths, rounded + 0.2 * width) + rng.uniform(0, 0.3) * width * noise(
            rng, shape, 6
        )
    colors = _faced(cells, places, faces, rng, contrast * log_uniform(rng, 0.02, 0.3))
    mean, mortar = colors.mean((1, 2), keepdims=True), faces.varied(places, rng)
    wanted = mean * rng.choice([0.15, 0.4, 0.5, 1.7]) * any_gains(rng, 0.15, 0.04)
    if rng.random() < 0.4:
        wanted = mortar.mean((1, 2), keepdims=True)
    is_flush = rng.random() < 0.2  # Sand fills the joints, and only its tint tells it from the stones.
    if is_flush:
        tint = rng.normal(0, 1, (3, 1, 1)) + np.float32([[[1]], [[0]], [[-1]]]) * rng.normal(0, 1.5)
        tint -= tint.mean()
        wanted = mean * np.exp(tint * (rng.uniform(0.06, 0.2) / np.abs(tint).max()))
        mortar = mixed(mortar, colors, rng.random())
    mortar *= np.minimum(wanted, 0.9) / (mortar.mean((1, 2), keepdims=True) + 0.01)
    wear = np.exp(rng.uniform(0, 0.5) * noise(rng, shape, log_uniform(rng, 6, 60)))
    colors = mixed(colors, mortar, ramp(width - depths) * np.minimum(contrast * wear, 1))
    bevel = log_uniform(rng, 0.7, 1.5 + 2 * width)
    height = np.tanh(np.maximum(depths - width, 0) / bevel) * bevel * rng.uniform(0, 1.5)
    height += rng.uniform(0, 0.1) * bevel * noise(rng, shape, log_uniform(rng, 2, 12))
    height += rng.normal(0, 2 * rng.random() ** 3, CELL_NUMBERS).astype(np.float32)[cells]
    colors *= _shading(height, rng, contrast * (0.2 if is_flush else 1))
    return Surface(colors, ramp(max(width, 1.2) - depths), cells)


def _heap_layer(places: Field, rng: np.random.Generator, length: float, corners: float) -> list[Array]:
    """Lay things on a turned grid, and return each pixel's thing, and its place and radius in that."""
    grid = places * any_turn(rng) + complex(*rng.uniform(0, 60, 2))
    knots = np.round(grid)
    numbers = (knots.real.astype(int) * 67 + knots.imag.astype(int)) % 256
    sizes = rng.uniform(0.55, 1, 256)
    turns = (np.exp(2j * np.pi * rng.random(256)) * 2.2 / sizes).astype(np.complex64)
    local = (grid - knots) * turns[numbers]
    local = local.real + 1j * length * local.imag
    sides = np.exp(2j * np.pi * (np.arange(6)[:, None] + rng.uniform(-0.4, 0.4, (6, 256))) / 6)
    polygon = np.max([(local * side[numbers]).real for side in sides.astype(np.complex64)], 0) * 1.2
    return [numbers, local, mixed(np.abs(local), polygon, corners)]


def heaped(places: Field, size: float, faces: Faces, rng: np.random.Generator) -> Surface:
    """Heap up pebbles, rubble or beans about `size` pixels wide, in the dark or on some ground."""
    shape, length, corners = places.shape, log_uniform(rng, 1, 2.4), rng.random()
    is_deep, roundness = rng.random() < 0.75, rng.uniform(0.1, 0.9) * size / 2
    layers = 12 if is_deep else int(rng.integers(2, 6))
    cells, rank = np.zeros(shape, int), np.zeros(shape, np.float32)
    local, radius = np.zeros(shape, np.complex64), np.ones(shape, np.float32)
    for layer in range(1, layers + 1):
        numbers, own, reach = _heap_layer(
            places / (size * length**0.5 * rng.uniform(1, 1.7)), rng, length, corners
        )
        for old, new in (
            (cells, numbers + 256 * layer),
            (rank, layer / layers),
            (local, own),
            (radius, reach),
        ):
            np.copyto(old, new, where=reach < 1)
    colors = _faced(cells, places, faces, rng, log_uniform(rng, 0.03, 0.4))
    dome = np.sqrt(np.maximum(1 - radius ** rng.uniform(1.5, 4), 0))
    if rng.random() < 0.2:  # A bean's crease or a leaf's rib is no outline.
        colors *= 1 - rng.uniform(-0.4, 0.8) * np.exp(-((local.imag / 0.1) ** 2)) * dome
    sun, (down, right) = any_turn(rng) * rng.uniform(0.2, 1), np.gradient(dome * roundness)
    facing = np.clip(sun.real * right + sun.imag * down, -1, 1)
    colors *= np.sqrt(1 + 0.85 * facing) * (1 - rng.uniform(0, 0.5) * (1 - dome))
    colors += 0.7 * rng.random() ** 3 * np.exp(-(((facing - 0.25) / 0.15) ** 2)) * dome**3
    if is_deep:
        colors *= (0.1 + 0.9 * rank) ** rng.uniform(0.2, 1.6)
    else:
        colors = np.where(cells > 0, colors, faces.varied(places, rng))
    above = ndimage.gaussian_filter(rank, size * rng.uniform(0.04, 0.15)) - rank
    colors *= np.exp(-rng.uniform(1, 8) * np.maximum(above, 0) * layers / 12)
    is_gap = rank < (0.35 if is_deep else 0.01)
    return Surface(colors, np.maximum(ramp(1.2 - depths_in(cells)), is_gap).astype(np.float32), cells)


def printed(places: Field, size: float, faces: Faces, rng: np.random.Generator) -> Surface:
    """Print bands or checks that are about `size` pixels wide on one surface."""
    colors, signs = (
        faces.varied(places, rng),
        [np.sin(np.pi * part / size) for part in (places.real, places.imag)],
    )
    gains = any_gains(rng, 0.5, 0.2)
    for bands in ([signs[0] * signs[1]], signs, signs[:1])[rng.integers(3)]:
        colors = colors * mixed(1, np.minimum(gains, 1 / gains), ramp(bands * size / rng.uniform(3, 6)))
    return Surface(colors, np.zeros(places.shape, np.float32))


def mottled(surface: Surface, other: Planes, rng: np.random.Generator) -> Surface:
    """Let patches of another surface lie on one, as moss, rust or peeling paint do."""
    shape: Shape = surface.joints.shape
    patches = fractal(rng, shape, log_uniform(rng, 8, 70), rng.uniform(0.5, 0.9))
    patches += rng.uniform(0, 1.5) * noise(rng, shape, log_uniform(rng, 100, 400)) - rng.uniform(0, 1)
    share = ramp(patches * log_uniform(rng, 0.5, 8)) * rng.uniform(0.5, 1.3)
    share = np.minimum(share, 1)
    return Surface(mixed(surface.colors, other, share), surface.joints * (share < 0.9), surface.cells)


def any_surface(shape: Shape, size: float, faces: Faces, rng: np.random.Generator) -> Surface:
    """Return a surface of any kind with cells about `size` pixels wide, a little askew and uneven."""
    roll = any_turn(rng) if rng.random() < 0.4 else np.exp(1j * rng.normal(0, 0.05))
    places = from_middle(shape) * np.sqrt(np.prod(shape)) / 2 * roll
    places = (places + 0.3 * rng.random() ** 2 * any_turn(rng) * places.conj()).astype(np.complex64)
    kind = rng.choice(["paved", "heaped", "printed", "plain"], p=(0.5, 0.22, 0.06, 0.22))
    wobble = noise(rng, shape, size * rng.uniform(0.3, 1.5)) + 1j * noise(
        rng, shape, size * rng.uniform(0.3, 1)
    )
    bent = places + wobble * (0.08 * size * rng.random() ** 3)
    if kind == "paved":
        layout = (*LAYOUTS, cobbles, rows)[rng.integers(len(LAYOUTS) + 2)]
        cells = layout(bent / size + complex(*rng.uniform(0, 9, 2)), rng)
        width = log_uniform(rng, 0.45, max(0.8, min(size / 8, 7)))
        surface = paved(cells, places, faces, rng, width, min(1, log_uniform(rng, 0.25, 2.5)))
    elif kind == "heaped":
        surface = heaped(bent, 10 + 0.7 * size, faces, rng)
    elif kind == "printed":
        surface = printed(bent, max(10, size), faces, rng)
    else:
        surface = Surface(faces.varied(places * rng.uniform(0.6, 1.2), rng), np.zeros(shape, np.float32))
    return mottled(surface, faces.varied(places, rng), rng) if rng.random() < 0.15 else surface
