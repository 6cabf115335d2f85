"""What an exemplar says about direction."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Field, Planes, Shape
from ..transforms.color import ColorAxes
from .direction import Flow
from .estimate import estimate_orientation
from .fields import made_periodic, unit
from .synthesize import OrientationModel


@dataclass(frozen=True)
class PhotoFlow:
    flow: Flow
    model: OrientationModel

    @classmethod
    def learn(cls, planes: Planes) -> "PhotoFlow":
        orientation = estimate_orientation(ColorAxes.learn(planes).lead(planes))
        model = OrientationModel.learn(orientation, planes.shape[1:])
        return cls(Flow.of(orientation, periodic=False), model)

    def copied(self, shape: Shape) -> Field:
        """The exemplar's own field, as it looks when stretched to `shape`, made to tile."""
        axes = np.sqrt(self.flow.orientation)
        stretched = axes.real * (shape[1] / axes.shape[1]) + 1j * axes.imag * (shape[0] / axes.shape[0])
        return made_periodic(unit(stretched.astype(np.complex64)) ** 2)
