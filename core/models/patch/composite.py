"""The result at full size, while pieces are sewn on to it."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Planes, Shape


@dataclass(frozen=True)
class Composite:
    """A torus, or a window on one."""

    planes: Planes
    filled: Array
    free: Array  # where pieces may go

    @classmethod
    def empty(cls, channels: int, shape: Shape) -> "Composite":
        return cls(np.zeros((channels, *shape), np.float32), np.zeros(shape, bool), np.ones(shape, bool))
