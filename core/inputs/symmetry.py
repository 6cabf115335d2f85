"""How a tile may be shifted and turned, and still look like itself."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Plane, Planes
from ..flow.estimate import gradient
from ..monitor import Monitor
from ..photo.sizing import SMALLEST_SIDE
from ..settings.photo import PhotoSettings
from ..transforms.blocks import block_mean
from ..transforms.color import luminance
from .exemplar import Exemplar

_ISOTROPIC, _GRAINED = 0.18, 0.4  # shares of the slopes that agree on an axis, or on two at right angles
_CHANCE = 4
_LEAST_SIDE = 32  # pixels; in a coarser picture, a few stones line up by chance
_AS_IT_IS = PhotoSettings(lighting="keep", strays="keep", straighten=False, keep_palette=False)


def _directedness(grey: Plane) -> float:
    """At the scale where it is greatest. At coarse scales, what chance alone gives is taken off."""
    found = [0.0]
    for factor in (factor for factor in (1, 2, 4, 8, 16) if factor <= max(1, min(grey.shape) / _LEAST_SIDE)):
        tensor = gradient(block_mean(grey, factor)) ** 2
        fourfold = tensor**2 / (np.abs(tensor) + 1e-12)
        share = max(abs(tensor.sum()), 2 * abs(fourfold.sum())) / (np.abs(tensor).sum() + 1e-12)
        found.append(float(share - _CHANCE / np.sqrt(tensor.size)))
    return max(found)


def _first_joint(joints: Plane, count: int) -> float:
    """Return where the joints between so many level rows lie, as a share of a row."""
    phases = np.exp(2j * np.pi * count * (np.arange(len(joints)) + 0.5) / len(joints))
    return float(np.angle((joints.mean(1) ** 2 * phases).sum()) / (2 * np.pi) % 1)


@dataclass(frozen=True)
class Symmetry:
    """Vectors are complex, in units of the tile: real is right, imaginary is up."""

    may_turn: bool = False
    has_grain: bool = False
    basis: tuple[complex, complex] | None = None  # shifts must be whole multiples of these
    along: complex = 0  # or run this way alone
    rows: int = 0  # of equal width, each of which may slide on its own
    first_joint: float = 0  # between them, in rows from the origin

    @property
    def is_pattern(self) -> bool:
        return bool(self.basis or self.along)

    @classmethod
    def of(cls, planes: Planes) -> "Symmetry":
        """For sRGB colours."""
        shape = height, width = planes.shape[1:]
        grey = luminance(planes)
        if min(shape) < SMALLEST_SIDE or not np.ptp(grey):
            return cls()
        photo = Exemplar.of(planes.transpose(1, 2, 0), Monitor(), _AS_IT_IS).photo
        if (found := photo.pattern) is None:
            directedness = _directedness(grey)
            return cls(may_turn=directedness < _ISOTROPIC, has_grain=directedness > _GRAINED)
        pattern = found.within_tile(shape, (True, True))
        if pattern.basis:
            first, second = (complex(step.real / width, -step.imag / height) for step in pattern.basis)
            return cls(basis=(first, second))
        axis = pattern.row_axis or 0
        if pattern.joints:
            return cls(along=1j if axis else 1)
        rows = round(shape[axis] / pattern.cell[axis])
        joint = _first_joint(photo.joints.T if axis else photo.joints[::-1], rows)
        return cls(along=1j if axis else 1, rows=rows, first_joint=joint)
