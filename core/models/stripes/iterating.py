"""The loop of section 3.3: a phase whose slope has the exemplar's frequencies and directions."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Field
from ...flow.fields import integrate, slope_of, unit
from ...transforms.multiscale import CircularMultiscale, Multiscale


@dataclass(frozen=True)
class SlopeModel:
    """Wave vectors, as lengths and as directions modulo 2π."""

    frequency: Multiscale
    direction: CircularMultiscale

    @classmethod
    def learn(cls, vectors: Field) -> "SlopeModel":
        return cls(Multiscale.learn(np.abs(vectors)), CircularMultiscale.learn(unit(vectors)))

    def iterate(self, slope: Field, rounds: int, holds_directions: bool = False) -> Field:
        """Return the wave vectors that the last round matched, starting from the slope of some phase."""
        vectors = slope
        for _ in range(rounds):
            turns = unit(vectors) if holds_directions else self.direction.project(unit(slope))
            vectors = self.frequency.project(np.abs(slope)) * turns
            # A periodic Poisson solve drops the mean slope, so that is put back.
            slope = slope_of(integrate(vectors)) + vectors.mean()
        return vectors
