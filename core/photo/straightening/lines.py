"""The straight lines of a photo, and their vanishing points.

Short edges vote for the pencils of lines that they lie along. Misses are measured in the photo itself, where
their noise arises, so that no vanishing point is favoured.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Field, Planes
from ...transforms.blocks import block_mean
from ...transforms.histogram import ramp
from ...transforms.points import Linear
from ...transforms.smoothing import binomial_blur
from .sketch import Sketch, centred

PLAIN_LINES = 12  # the evidence from which a pencil is one of straight lines
STRAIGHT_SHARE = 0.15  # of the weight of all edges: the evidence from which a surface is made of those
_SCALES = 3
_BLOCK = 4  # pixels between edges, at each scale
_VOTERS = 1500  # The clearest edges vote.
_FAINT_ENERGY = 0.3  # of the median; a fainter edge counts less
_SHARP = 0.06  # radians: the width of a line's direction
_BROAD = 0.4  # radians: the width of a mere preference, such as grain
_FEW_EDGES = 2  # These lie along any pencil by chance.
_APART = (0.1, 0.6)  # sines of the angle to a pencil, over which an edge comes to count for another
# Each search has a share of the range, counts of headings and fannings, and a step between voters.
_PENCIL_GRIDS = ((1, (61, 25), 5), (0.06, (11, 7), 2), (0.012, (9, 7), 1))


def _slopes(planes: Planes) -> Field:
    """Return Scharr's gradient, whose direction is true to a fraction of a degree."""
    right, down = planes[:, :, 2:] - planes[:, :, :-2], planes[:, 2:] - planes[:, :-2]
    right = 3 * (right[:, 2:] + right[:, :-2]) + 10 * right[:, 1:-1]
    down = 3 * (down[..., 2:] + down[..., :-2]) + 10 * down[..., 1:-1]
    return right + np.complex64(1j) * down


def _edges_at(sketch: Sketch, zoom: int) -> list[Array]:
    """Return the places, directions and weights of edges, from the structure tensor."""
    slopes = _slopes(sketch.blurred.planes)
    doubled, energy = (slopes**2).sum(0), (slopes.real**2 + slopes.imag**2).sum(0)
    tensor = block_mean(np.array([doubled.real, doubled.imag, energy]), _BLOCK)
    real, imaginary, energy = binomial_blur(tensor)
    coherence = np.hypot(real, imaginary) / (energy + _FAINT_ENERGY * np.median(energy) + np.float32(1e-9))
    # The outline of what is left out is no line of the surface.
    is_inner = binomial_blur(block_mean(sketch.weight[1:-1, 1:-1], _BLOCK)) > 0.99
    places = block_mean(centred(doubled.shape), _BLOCK) * zoom
    directions = np.exp(0.5j * np.arctan2(-imaginary, -real))
    return [values[is_inner] for values in (places, directions, zoom * coherence**3)]


@dataclass(frozen=True)
class Pencil:
    """Lines that meet in a vanishing point. At the place z they run along `heading - fanning * z`."""

    heading: complex
    fanning: float
    evidence: float  # a log likelihood ratio, in edges

    def tilts(self, across: Array) -> Field:
        """Return tilts under which the lines are parallel. They differ only across the lines."""
        return (1j * across - self.fanning) * self.heading


@dataclass(frozen=True)
class Edges:
    """The clearest come first."""

    places: Field
    directions: Field
    weights: Array

    @classmethod
    def of(cls, sketch: Sketch) -> "Edges":
        found = []
        for scale in range(_SCALES):
            found.append(_edges_at(sketch, 2**scale))
            sketch = sketch.halved
        places, directions, weights = map(np.concatenate, zip(*found, strict=True))
        return cls(places, directions.astype(np.complex64), weights)[np.argsort(-weights, kind="stable")]

    def __getitem__(self, chosen: Array | slice) -> "Edges":
        return Edges(self.places[chosen], self.directions[chosen], self.weights[chosen])

    def _misses(self, headings: Field, fannings: Array) -> Array:
        """Return the squared sine of the angle between each pencil and each edge."""
        lines = np.asarray(headings, np.complex64)[..., None] * self.directions.conj()
        lines = lines - np.asarray(fannings, np.float32)[..., None] * (self.places * self.directions.conj())
        across = lines.imag**2
        return across / (across + lines.real**2 + np.float32(1e-9))

    def evidence(self, headings: Field, fannings: Array, step: int = 1) -> Array:
        """Return how much better each pencil explains every `step` edges than a broad preference does."""
        voters = self[:_VOTERS:step]
        misses = voters._misses(headings, fannings)

        def votes(width: float) -> Array:
            shares = 1 / np.square(1 + misses / width**2)
            return np.einsum("...e,e->...", shares, voters.weights) * (step * _SHARP / width) + _FEW_EDGES

        sharp, broad = votes(_SHARP), votes(_BROAD)
        return (sharp * np.log(sharp / broad) - (sharp - broad)) * (sharp > broad)

    def best_pencil(self, most_fanning: float = 0, across: complex = 0j) -> Pencil:
        """Return the plainest pencil that fans out by no more than this, and crosses any heading `across`."""
        angle, fanning, widest = float(np.angle(1j * across)), 0.0, np.pi / (3 if across else 2)
        for reach, counts, step in _PENCIL_GRIDS:
            angles = angle + np.linspace(-1, 1, counts[0]) * reach * widest
            fannings = fanning + np.linspace(-1, 1, counts[1] if most_fanning else 1) * reach * most_fanning
            evidence = self.evidence(np.exp(1j * angles)[:, None], fannings, step)
            row, column = np.unravel_index(evidence.argmax(), evidence.shape)
            angle, fanning = angles[row], fannings[column]
        return Pencil(complex(np.exp(1j * angle)), float(fanning), float(evidence.max()))

    def apart_from(self, pencil: Pencil) -> "Edges":
        """Edges fade out toward its lines, since an abrupt end would seem a pencil of its own."""
        misses = np.sqrt(self._misses(np.array(pencil.heading), np.array(pencil.fanning)))
        weights = self.weights * ramp(misses, *_APART)
        return Edges(self.places, self.directions, weights)[np.argsort(-weights, kind="stable")]

    @property
    def total_weight(self) -> float:
        return float(self.weights[:_VOTERS].sum())

    def preference(self, change: Linear) -> float:
        """Return how far the edges prefer one direction once they are changed so, from 0 to 1."""
        doubled = self.weights * np.exp(2j * np.angle(change(self.directions)))
        return float(abs(doubled[:_VOTERS].sum())) / (self.total_weight + 1e-9)
