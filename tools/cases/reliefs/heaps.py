"""Heaps of pebbles, rubble, beans, leaves and blades, in which each thing rests on those below it."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Field, Plane, Planes
from ....core.transforms.points import places
from ..fields import any_gains, any_turn, log_uniform, noise
from .scans import COLORS, HEIGHT, KNOWN, METAL, ROUGHNESS, Scans

_MOST_THINGS = 700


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


def heaped(side: int, scans: Scans, rng: np.random.Generator) -> Planes:
    shape, kind, size = (side, side), _Kind.any(rng), log_uniform(rng, 13, 100)
    width = size / kind.length**0.7
    wobble = noise(rng, shape, size * 0.6) + 1j * noise(rng, shape, size * 0.6)
    bent = places(shape) + wobble * np.float32(size * rng.uniform(0.01, 0.08))
    ground = scans.face(shape, rng, "ground stone plants")
    height, cells = 0.6 * ground[HEIGHT], np.zeros(shape, int)
    layers = rng.uniform(2, 4.5) if rng.random() < 0.75 else rng.uniform(0.2, 1.5)
    count = min(_MOST_THINGS, 2 + int(layers * (side + size) ** 2 / (width**2 * kind.length)))
    spread, heading, lean = rng.uniform(0.05, 0.45), any_turn(rng), rng.uniform(0.05, 0.35)
    ribs, rest = np.zeros(shape, np.float32), rng.uniform(0, 0.5)
    for number in range(1, count + 1):
        spots = rng.integers(side, size=(2, 3))
        row, column = spots[:, height[spots[0], spots[1]].argmin()]  # Things roll into hollows.
        radius = width / 2 * np.exp(spread * rng.normal())
        length = kind.length ** rng.uniform(0.6, 1.3)
        reach = int(radius * length + 0.15 * size) + 2
        box = np.s_[max(row - reach, 0) : row + reach, max(column - reach, 0) : column + reach]
        turn = heading * np.exp(0.5j * rng.vonmises(0, kind.alignment)) if kind.alignment else any_turn(rng)
        local = (bent[box] - bent[row, column]) * np.complex64(turn / radius)
        scaled = local.real / length + np.complex64(1j) * local.imag
        top = radius * (
            kind.top(scaled, rng) + lean * (local * complex(*rng.normal(0, 1, 2))).real / length**0.5
        )
        below = (height[box] - top)[np.isfinite(top)]
        if below.size:
            top += (
                below.mean() + rest * below.std() + radius * (0.1 + 0.7 * kind.thickness + 0.4 * kind.taper)
            )
            shows = top > height[box]
            height[box][shows], cells[box][shows] = top[shows], number
            ribs[box][shows] = np.exp(-((scaled.imag[shows] / 0.1) ** 2))
    things = scans.face(
        shape,
        rng,
        "plants leather polished" if kind.taper else "stone" if rng.random() < 0.8 else "polished",
        cells,
    )
    if kind.taper and rng.random() < 0.6:
        green = np.float32([0.3, 0.45, 0.15])[:, None, None] * any_gains(rng, 0.2, 0.15)
        things[COLORS] = green * (things[COLORS].mean(0) / things[COLORS].mean()) ** 0.4
    variety = log_uniform(rng, 0.03, 0.4)
    things[COLORS] *= any_gains(rng, variety, variety * rng.uniform(0, 0.4), count + 1)[:, cells, 0]
    things[COLORS] *= 1 + kind.taper * rng.uniform(-0.2, 0.5) * ribs
    things[HEIGHT] *= rng.uniform(0, 0.8)
    things[ROUGHNESS], things[KNOWN], things[METAL] = rng.triangular(0.3, 0.75, 0.9), 0.5, 0
    things[HEIGHT] += height
    ground[HEIGHT] = height
    if layers > 2:  # Under a deep heap lie more things, in the dark.
        ground[COLORS] = things[COLORS]
        ground[HEIGHT] -= size / 2
    return np.where(cells > 0, things, ground)
