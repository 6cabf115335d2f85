"""Which parts of the source are in use, and so what each costs to take."""

from dataclasses import dataclass, field

import numpy as np

from ...arrays import Array, Plane
from ...transforms.smoothing import binomial_blur
from .quilt import Quilt, read
from .slot import Slot
from .source import Source

_SAME_SHIFT = 6  # coarse pixels; warps make shifts differ by this much
_SPENT = 1e4
_REMEMBERED = 12  # shifts; older ones lie too far back to be carried on


@dataclass
class Usage:
    source: Source
    reuse: float  # the price of a pixel for each time that it is in use already
    oddness: float  # the price of a pixel for each unit of oddity
    largest: float  # the area that one shift may cover; a piece that carries on another always fits best
    uses: Plane = field(init=False)
    _areas: dict[complex, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.uses = np.zeros(self.source.usable.shape, np.float32)

    @property
    def step(self) -> Plane:
        """What one more use adds to each pixel's price."""
        return np.float32(self.reuse) * self.source.salience

    def counts(self, origins: Array) -> Plane:
        counts = np.bincount(origins[origins >= 0], minlength=self.uses.size)
        return counts.reshape(self.uses.shape).astype(np.float32)

    def price(self, slot: Slot, quilt: Quilt) -> Plane:
        usable = self.source.usable
        mean = self.uses.sum() / np.count_nonzero(usable)
        floor = np.float32(max(0, mean - 0.6) / 2)
        # Only half the floor grows with salience, so that the most striking features recur least.
        excess = self.uses - floor - floor / self.source.salience
        if mean > 1:
            # Where features must recur, they should not do so side by side.
            corner = slot.corner[0] - slot.shape[0] // 2, slot.corner[1] - slot.shape[1] // 2
            shape = np.minimum(np.array(slot.shape) * 2, quilt.free.shape)
            near = self.counts(read(quilt.origins, corner, tuple(shape)))
            excess += np.float32(min(mean - 1, 2)) * (near - near[usable].mean())
        return (self.step * excess + np.float32(self.oddness) * self.source.oddity) * usable

    def wear(self, change: Plane, price: Plane) -> float:
        """What a change in the uses costs."""
        smooth = binomial_blur(change)  # a warp skips some pixels and doubles others
        return float((smooth * (price + 0.5 * self.step * smooth)).sum())

    def twins(self) -> Plane:
        """The cost of the features that stand more than once."""
        return self.step * np.maximum(binomial_blur(binomial_blur(self.uses)) - 1, 0)

    def barrier(self, slot: Slot) -> Plane:
        """For each middle: the slot's prior, and a high cost on shifts that have covered their share."""
        height, width = self.uses.shape
        barrier = np.zeros((height, width), np.float32)
        around = np.arange(-_SAME_SHIFT, _SAME_SHIFT + 1)
        spent = [slot.middle + shift for shift, area in self._areas.items() if area > self.largest]
        for middle in spent[-_REMEMBERED:]:
            barrier[np.ix_((int(middle.imag) + around) % height, (int(middle.real) + around) % width)] = (
                _SPENT
            )
        return barrier if slot.prior is None else barrier + slot.outline * slot.prior

    def record(self, change: Plane, shift: complex, area: int) -> None:
        self.uses += change
        height, width = self.uses.shape
        shift = complex(shift.real % width, shift.imag % height)
        recent = list(self._areas)[-4 * _REMEMBERED :]
        shift = next((known for known in recent if abs(known - shift) <= _SAME_SHIFT), shift)
        self._areas[shift] = self._areas.pop(shift, 0) + area
