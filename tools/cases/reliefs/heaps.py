"""Heaps of pebbles, rubble, beans, leaves and blades, in which each thing rests on those below it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....core.arrays import Array, Field, Plane, Planes
from ....core.transforms.points import places
from ..fields import any_gains, any_turn, log_uniform, noise
from .scans import COLORS, HEIGHT, KNOWN, METAL, ROUGHNESS, Scans

_MOST_THINGS = 700
_GREEN, _BROWN, _PALE = (0.3, 0.45, 0.15), (0.28, 0.22, 0.17), (0.6, 0.62, 0.5)


@dataclass(frozen=True)
class _Kind:
    length: float  # over the width
    thickness: float  # over the width
    facets: int  # 0 for round things
    taper: float  # 1 for the pointed ends of a leaf
    crease: float  # the depth of a groove along the middle, over the width
    alignment: float  # the concentration of the things' directions

    @classmethod
    def any(cls, rng: np.random.Generator) -> "_Kind":
        pebbles = cls(rng.uniform(1.1, 1.7), rng.uniform(0.4, 0.9), 0, 0, 0.12 * (rng.random() < 0.15), 0)
        rubble = cls(rng.uniform(1.1, 1.7), rng.uniform(0.4, 0.9), int(rng.integers(6, 12)), 0, 0, 0)
        leaves = cls(rng.uniform(1.3, 3.5), rng.uniform(0.02, 0.2), 0, 1, rng.uniform(0, 0.1), rng.random())
        blades = cls(log_uniform(rng, 6, 25), rng.uniform(0.1, 0.8), 0, 1, 0, log_uniform(rng, 0.3, 60))
        return (pebbles, rubble, leaves, blades)[rng.choice(4, p=(0.35, 0.3, 0.2, 0.15))]

    def top(self, local: Field, rng: np.random.Generator) -> Plane:
        """Return a thing's height over its middle, at places that span -1 to 1. It is NaN outside."""
        along, across = local.real, local.imag
        inside = 1 - along**2 - (across**2 if not self.taper else np.abs(across))
        top = np.sqrt(np.where(inside > 0, inside, np.nan))
        if self.facets:
            turns = np.exp(2j * np.pi * (np.arange(self.facets) + rng.random(self.facets)) / self.facets)
            reaches, steepness = (
                rng.uniform(0.55, 0.9, self.facets),
                np.exp(rng.uniform(-0.5, 1.8, self.facets)),
            )
            planes = ((reaches - (local[..., None] * turns).real) * steepness).min(-1)
            top = np.where(planes > 0, np.minimum(planes, rng.uniform(0.4, 1)), np.nan)
        return self.thickness * top - 2 * self.crease * np.exp(-((across / 0.12) ** 2))


@dataclass(frozen=True)
class _Heap:
    height: Plane
    cells: Array  # the number of the thing that shows at each pixel, or 0 for the ground
    ribs: Plane  # 1 along the middle of each thing

    @classmethod
    def on(
        cls,
        ground: Plane,
        kind: _Kind,
        size: float,
        layers: float,
        rng: np.random.Generator,
        hanging: Plane | None = None,
    ) -> "_Heap":
        """Drop things of about `size` pixels. They roll into hollows, or hang where `hanging` is high."""
        shape, width = ground.shape, size / kind.length**0.7
        wobble = noise(rng, shape, size * 0.6) + 1j * noise(rng, shape, size * 0.6)
        bent = places(shape) + wobble * np.float32(size * rng.uniform(0.01, 0.08))
        height, cells, ribs = ground.copy(), np.zeros(shape, int), np.zeros(shape, np.float32)
        count = min(_MOST_THINGS, 2 + int(layers * (len(ground) + size) ** 2 / (width**2 * kind.length)))
        spread, heading, lean = rng.uniform(0.05, 0.45), any_turn(rng), rng.uniform(0.05, 0.35)
        rest, dislike = rng.uniform(0, 0.5), height if hanging is None else -hanging
        for number in range(1, count + 1):
            spots = rng.integers(len(ground), size=(2, 3))
            row, column = spots[:, dislike[spots[0], spots[1]].argmin()]
            radius = width / 2 * np.exp(spread * rng.normal())
            length = kind.length ** rng.uniform(0.6, 1.3)
            reach = int(radius * length + 0.15 * size) + 2
            box = np.s_[max(row - reach, 0) : row + reach, max(column - reach, 0) : column + reach]
            turn = (
                heading * np.exp(0.5j * rng.vonmises(0, kind.alignment)) if kind.alignment else any_turn(rng)
            )
            local = (bent[box] - bent[row, column]) * np.complex64(turn / radius)
            scaled = local.real / length + np.complex64(1j) * local.imag
            tilt = lean * (local * complex(*rng.normal(0, 1, 2))).real / length**0.5
            top = radius * (kind.top(scaled, rng) + tilt)
            below = (height[box] - top)[np.isfinite(top)]
            if below.size:
                lift = radius * (0.1 + 0.7 * kind.thickness + 0.4 * kind.taper)
                top += below.mean() + rest * below.std() + lift
                shows = top > height[box]
                height[box][shows], cells[box][shows] = top[shows], number
                ribs[box][shows] = np.exp(-((scaled.imag[shows] / 0.1) ** 2))
        return cls(height, cells, ribs)

    def things(
        self, substances: str, hue: Sequence[float] | None, scans: Scans, rng: np.random.Generator
    ) -> Planes:
        """Give each thing a face and a tone of its own. A `hue` is that of a plant, which has ribs too."""
        things = scans.face(self.cells.shape, rng, substances, self.cells)
        if hue is not None:
            tint = np.float32(hue)[:, None, None] * any_gains(rng, 0.2, 0.15)
            things[COLORS] = tint * (things[COLORS].mean(0) / things[COLORS].mean()) ** 0.4
            things[COLORS] *= 1 + rng.uniform(-0.2, 0.5) * self.ribs
        variety = log_uniform(rng, 0.03, 0.55)
        gains = any_gains(rng, variety, variety * rng.uniform(0, 0.35), self.cells.max() + 1)
        things[COLORS] *= gains[:, self.cells, 0]
        things[HEIGHT] = self.height + things[HEIGHT] * rng.uniform(0, 1)
        things[ROUGHNESS], things[KNOWN], things[METAL] = rng.triangular(0.3, 0.75, 0.9), 0.5, 0
        return things


def heaped(side: int, scans: Scans, rng: np.random.Generator) -> Planes:
    kind, size = _Kind.any(rng), log_uniform(rng, 11, 100)
    ground = scans.face((side, side), rng, "ground stone plants")
    ground[HEIGHT] *= 0.6
    layers = rng.uniform(2, 4.5) if rng.random() < 0.75 else rng.uniform(0.2, 1.5)
    heap = _Heap.on(ground[HEIGHT], kind, size, layers, rng)
    if kind.taper:
        things = heap.things("plants leather polished", _GREEN if rng.random() < 0.6 else None, scans, rng)
    else:
        things = heap.things("stone" if rng.random() < 0.8 else "polished", None, scans, rng)
    if layers > 2:  # Under a deep heap lie more things, in the dark.
        ground[COLORS] = things[COLORS]
        ground[HEIGHT] -= size / 2
    return np.where(heap.cells > 0, things, ground)


def overgrown(relief: Planes, scans: Scans, rng: np.random.Generator) -> Planes:
    """Let twigs and clumps of leaves or lichen stand out from a surface, be they darker or paler than it."""
    size = log_uniform(rng, 8, 36)
    clumps = noise(rng, relief.shape[1:], size * rng.uniform(2, 6))
    twigs = _Kind(rng.uniform(60, 140), 1, 0, 0, 0, rng.uniform(0, 2))
    leaves = _Kind(
        rng.uniform(1.1, 2.5), rng.uniform(0.05, 0.4), 0, 1, rng.uniform(0, 0.1), rng.uniform(0, 3)
    )
    growths = [(leaves, size, rng.uniform(0.3, 1.3), _GREEN if rng.random() < 0.7 else _PALE)]
    if rng.random() < 0.5:
        growths.insert(0, (twigs, rng.uniform(35, 70), rng.uniform(0.05, 0.25), _BROWN))
    for kind, length, layers, hue in growths:
        heap = _Heap.on(relief[HEIGHT], kind, length, layers, rng, clumps)
        relief = np.where(heap.cells > 0, heap.things("plants leather", hue, scans, rng), relief)
    return relief
