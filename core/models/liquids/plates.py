"""Plates of crust that ride a flow, each as a rigid thing.

Each plate rises at its home, drifts for a lifetime, and sinks. In a loop of a shorter time, several copies of
it are under way, so that the loop ends with each where the next one began.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Array, Field, Plane, Shape
from ...flow.motion import turning
from ...transforms.histogram import ramp
from ...transforms.warp import Sampler

_ACROSS = 11  # plates that span a square tile
_LIFE = 2.6  # the widths of a plate that it travels
_MOST_COPIES = 3  # More would show as a row of twins.
_RISING = 0.16  # of its life, at each end
_CROWDED = (0.15, 0.55)  # in widths: from where a plate is pushed under wholly, to where not at all


@dataclass(frozen=True)
class Plates:
    """Places are complex pixels, with rows downward."""

    shape: Shape
    homes: Array
    places: Array
    turns: Array  # unit vectors
    ages: Array  # from 0 to 1

    @classmethod
    def at_home(cls, shape: Shape, copies: int, shown: float, rng: np.random.Generator) -> "Plates":
        """Homes lie on a shaken grid, and neighbours differ in age. So many of the copies are `shown`."""
        spacing = math.sqrt(math.prod(shape) * shown) / _ACROSS
        rows, columns = (max(1, round(side / spacing)) for side in shape)
        down, right = np.indices((rows, columns)) + rng.random((2, rows, columns))
        homes = np.tile((right * shape[1] / columns + 1j * down * shape[0] / rows).ravel(), copies)
        ages = (rng.permutation(rows * columns) / (rows * columns) + np.arange(copies)[:, None]) / copies
        return cls(shape, homes, homes, np.ones(len(homes), complex), ages.ravel())

    @classmethod
    def at_rest(cls, shape: Shape, rng: np.random.Generator) -> "Plates":
        return cls.at_home(shape, 1, 1, rng)

    @property
    def spacing(self) -> float:
        return math.sqrt(math.prod(self.shape)) / _ACROSS

    def offsets(self, points: Array, numbers: Array) -> Array:
        """Return the shortest way on the torus from the plates with these numbers to some points."""
        (height, width), offsets = self.shape, points - self.places.astype(points.dtype)[numbers]
        offsets.real -= width * np.rint(offsets.real / width)
        offsets.imag -= height * np.rint(offsets.imag / height)
        return offsets

    @cached_property
    def risen(self) -> Array:
        """It is 1 for most of a plate's life. It falls to 0 at both ends, and under one that is too near."""
        share = np.clip(np.minimum(self.ages, 1 - self.ages) / _RISING, 0, 1)
        grown, numbers = share * (2 - share), np.arange(len(self.homes))
        nearness = 1 - ramp(np.abs(self.offsets(self.places[:, None], numbers)) / self.spacing, *_CROWDED)
        # The order of two plates must not change while both are up.
        ranks = np.unique(self.homes, return_inverse=True)[1] + self.ages
        is_under = ranks[:, None] < ranks
        return grown * (1 - (nearness * is_under * grown).max(1))

    def _under(self, field: Field | Plane, places: Array) -> Array:
        down, right = np.divide(field.shape, self.shape)
        real, imag = Sampler(np.array([field.real, field.imag]), (True, True)).at(
            places.imag * down, places.real * right
        )
        return real + 1j * imag

    def moved(self, velocity: Field, life: float) -> "Plates":
        """Return them a frame later. `life` is in frames."""
        halfway = self.places + self._under(velocity, self.places).conj() / 2
        places = self.places + self._under(velocity, halfway).conj()
        turns = self.turns * np.exp(-1j * np.angle(self._under(turning(velocity, self.shape), halfway)))
        ages = self.ages + 1 / life
        is_new = ages >= 1
        places, turns = np.where(is_new, self.homes, places), np.where(is_new, 1, turns)
        return replace(self, places=places, turns=turns, ages=ages % 1)


def riding_plates(
    velocities: Callable[[], Iterator[Field]], pace: float, loop: int, shape: Shape, rng: np.random.Generator
) -> Iterator[Plates]:
    """Yield them for each of the velocities, which start afresh at each call. `loop` is its frames, or 0."""
    spacing = math.sqrt(math.prod(shape)) / _ACROSS
    life, copies = _LIFE * spacing / (pace + 1e-9), 1
    if loop and pace:
        copies = min(max(1, round(life / loop)), _MOST_COPIES)
        life = loop * copies / max(1, round(loop / life))
    apart = min(1, pace * loop / (_CROWDED[1] * spacing))  # Copies that follow closely hide each other.
    plates = Plates.at_home(shape, copies, 1 + (copies - 1) * apart**2, rng)
    for _ in range(copies if loop and pace else 0):  # After one life, no plate knows how it began.
        for velocity in velocities():
            plates = plates.moved(velocity, life)
    for velocity in velocities():
        yield plates
        plates = plates.moved(velocity, life)
