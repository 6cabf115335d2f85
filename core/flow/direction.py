"""From orientations to directions (Peyré 2009, section II-B)."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Field, Shape
from ..parallel import for_strips
from ..transforms.resizing import resize_averaged
from .fields import unit

_SIGN_GRID = 64
_SWEEPS = 100


def _smooth_signs(axes: Field) -> Field:
    """Equation 3 by Jacobi sweeps, from the mean direction and from one pinned pixel. The smoother wins.

    Instead of tracing separatrices, neighbours are tied more strongly along the flow than across it,
    so the cuts that topology forces come to lie along flow lines, where they do no harm.
    """
    ties = []
    for axis, along in ((0, axes.imag**2), (1, axes.real**2)):
        tie = (axes * np.roll(axes, -1, axis).conj()).real * (0.1 + along + np.roll(along, -1, axis))
        ties += [(axis, -1, tie), (axis, 1, np.roll(tie, 1, axis))]
    total = sum(np.abs(tie) for _, _, tie in ties) + np.float32(1e-9)
    ties = [(axis - 2, shift, tie / total) for axis, shift, tie in ties]

    places = np.arange(2 * axes.size).reshape(2, *axes.shape)
    neighbours = np.array([np.roll(places, shift, axis) for axis, shift, _ in ties])
    weights = np.array([tie for _, _, tie in ties])[:, None]

    def pull(signs: Array) -> Array:
        return (signs.take(neighbours) * weights).sum(0)

    signs = np.zeros((2, *axes.shape), np.float32)
    mean_axis = np.sqrt((axes * axes).mean() + 1e-9)
    signs[0] = (axes * mean_axis.conj()).real
    signs[1, axes.shape[0] // 2, axes.shape[1] // 2] = 1
    for sweep in range(_SWEEPS):
        signs = np.tanh((3 if sweep < _SWEEPS / 2 else 1) * (0.5 * signs + pull(signs)))
    signs = np.where(signs < 0, np.float32(-1), np.float32(1))
    smoothness = (signs * pull(signs)).mean((1, 2))
    return axes * signs[int(smoothness[1] > smoothness[0] + 1e-3)]


@dataclass(frozen=True)
class Flow:
    """Which way the grain runs: the paper's geometric layer. It can be read on a grid of any size."""

    orientation: Field  # doubled
    signs: Field  # coarse directions that settle the sign

    @classmethod
    def of(cls, orientation: Field, periodic: bool = True) -> "Flow":
        step = max(1.0, np.sqrt(orientation.size) / _SIGN_GRID)
        coarse = resize_averaged(orientation, tuple(max(2, round(side / step)) for side in orientation.shape))
        axes = np.sqrt(unit(coarse))
        signs = _smooth_signs(axes) if periodic else _smooth_signs(np.pad(axes, 1))[1:-1, 1:-1]
        return cls(orientation, signs)

    def facing(self, heading: complex | Field) -> "Flow":
        """The same flow, with most of it pointing the way of `heading`."""
        headings = resize_averaged(np.atleast_2d(heading), self.signs.shape)
        backward = (self.signs * headings.conj()).real.mean() < 0
        return Flow(self.orientation, -self.signs) if backward else self

    def directions(self, shape: Shape) -> Field:
        """Unit vectors along the flow."""
        sides = zip(shape, self.signs.shape, strict=True)
        rows, columns = (np.rint(np.arange(new) * old / new).astype(int) % old for new, old in sides)
        signs, field = self.signs.take(columns, 1), resize_averaged(self.orientation, shape)
        directions = np.empty(shape, np.complex64)

        def fill(strip: slice) -> None:
            near = signs.take(rows[strip], 0)
            directions[strip] = unit(near + unit(field[strip]) * near.conj())

        for_strips(fill, *shape)
        return directions


@dataclass(frozen=True)
class VectorFlow(Flow):
    """A flow whose direction is known at every place, so that its `signs` are the whole of it."""

    @classmethod
    def along(cls, vectors: Field) -> "VectorFlow":
        return cls(unit(vectors) ** 2, vectors)

    def directions(self, shape: Shape) -> Field:
        return unit(resize_averaged(self.signs, shape))
