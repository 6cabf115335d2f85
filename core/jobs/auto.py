"""Choosing a method by measuring the exemplar."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Planes
from ..flow.estimate import POOLING, gradient
from ..transforms.color import ColorAxes
from ..transforms.fourier import blur
from ..transforms.sampling import block_mean

_MEASURED_SIDE = 512
_CLEAR_GRAIN = 0.45  # isotropic noise measures 0.1 to 0.4
_CLEAN_GRAIN = 0.75
_DEAD_STRAIGHT = 0.985


@dataclass(frozen=True)
class Traits:
    grain: float  # 0 to 1: how well nearby slopes agree on one axis
    straightness: float  # 0 to 1: how well those local axes agree across the picture

    @classmethod
    def measure(cls, planes: Planes) -> "Traits":
        top, left = (max(0, (side - _MEASURED_SIDE) // 2) for side in planes.shape[1:])
        middle = planes[:, top : top + _MEASURED_SIDE, left : left + _MEASURED_SIDE]
        lead = ColorAxes.learn(middle).lead(middle)
        scales = [cls._at_scale(block_mean(lead, k)) for k in (1, 2, 4) if min(lead.shape) >= 16 * k]
        return max(scales, key=lambda traits: traits.grain)

    @classmethod
    def _at_scale(cls, plane: Planes) -> "Traits":
        tensor = gradient(plane) ** 2
        pooled = np.abs(blur(tensor, POOLING)).sum() + 1e-12
        return cls(float(pooled / (np.abs(tensor).sum() + 1e-6)), float(abs(tensor.sum()) / pooled))

    def choice(self) -> tuple[str, str]:
        """A method, and the reason for it."""
        if self.grain < _CLEAR_GRAIN:
            return "gaussian", "the photo has no clear direction"
        if self.straightness > _DEAD_STRAIGHT and self.grain < _CLEAN_GRAIN:
            return "gaussian", "the photo is rough with straight lines, like cloth"
        return "grouplet", "the photo has a clear grain"
