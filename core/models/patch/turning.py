"""Slots whose pieces are turned and bent along a flow."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Field, Plane, Planes, Shape
from ...transforms.smoothing import broad_blur
from .features import DIRECTION
from .pose import Pose
from .quilt import Corner, read
from .slot import Slot
from .source import Source

_MISFIT = 1.5  # for each pixel of outline, where a piece's lines run across the flow


@dataclass(frozen=True)
class Turning:
    source: Source
    directions: Field  # one for each pixel of the result, with up positive
    target: Planes | None  # coarse features for the result
    lines: Field  # the doubled direction of the source's lines, as long as they are clear
    rng: np.random.Generator

    @classmethod
    def of(
        cls, source: Source, directions: Field, target: Planes | None, side: int, rng: np.random.Generator
    ) -> "Turning":
        real, imaginary = source.features[DIRECTION] * source.usable
        real, imaginary, strength = broad_blur(
            np.array([real, imaginary, np.hypot(real, imaginary)]), side / 4
        )
        lines = -(real + 1j * imaginary) / (strength + np.float32(1e-6))
        return cls(
            source, directions, None if target is None else source.describer.describe(target), lines, rng
        )

    def _heading(self, place: complex) -> complex:
        height, width = self.directions.shape
        pixel = place * self.source.factor
        return complex(self.directions[int(pixel.imag) % height, int(pixel.real) % width]).conjugate()

    def _source_heading(self) -> tuple[complex, Plane]:
        """The direction in the photo that is laid along the flow, and how far each place strays from it."""
        lines = self.lines[self.source.usable]
        clarity = np.abs(lines).mean()
        runs_every_way = clarity > 0.4 and abs(lines.mean()) < 0.6 * clarity
        doubled = np.exp(1j * np.angle(self.rng.choice(lines) if runs_every_way else lines.mean()))
        misfit = np.abs(self.lines) - (self.lines * np.conj(doubled)).real
        return complex(np.sqrt(doubled)), (_MISFIT * misfit).astype(np.float32)

    def slot_at(self, corner: Corner, shape: Shape) -> Slot:
        slot = Slot.at(corner, shape)
        heading = self._heading(slot.middle)
        ahead, behind = (self._heading(slot.middle + sign * heading * shape[0] / 3) for sign in (1, -1))
        turn = np.angle((ahead / behind) ** 2) / 2
        source_heading, misfit = self._source_heading()
        pose = Pose(heading, source_heading, float(np.clip(1.5 * turn, -1, 1) / shape[0]))
        target = None if self.target is None else read(self.target, corner, shape)
        return replace(slot, pose=pose, prior=misfit, target=target)
