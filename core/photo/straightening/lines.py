"""The straight lines of a photo, as short edges.

Lines that are parallel on the surface meet in a vanishing point. Under the right tilt all such points lie
at infinity, and the edges then fall into a few sharp directions.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Field, Planes
from ...transforms.blocks import block_mean
from ...transforms.points import Linear
from ...transforms.smoothing import binomial_blur
from .sketch import Sketch, centred, dot

_SCALES = 3
_BLOCK = 4  # pixels between edges, at each scale
_EDGES = 2500  # The clearest are kept.
_FAINT_ENERGY = 0.3  # of the median; a fainter edge counts less
_BINS = 180
_SHARP, _BROAD = 1.5, 12  # degrees: the widths of a line's direction, and of a mere preference such as grain
_FEW_EDGES = 1  # in each bin, so that two or three do not make a line
_APART = 25  # degrees between two directions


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
    real, imaginary, energy = binomial_blur(
        block_mean(np.array([doubled.real, doubled.imag, energy]), _BLOCK)
    )
    coherence = np.hypot(real, imaginary) / (energy + _FAINT_ENERGY * np.median(energy) + np.float32(1e-9))
    # The outline of what is left out is no line of the surface.
    is_inner = binomial_blur(block_mean(sketch.weight[1:-1, 1:-1], _BLOCK)) > 0.99
    places = block_mean(centred(doubled.shape), _BLOCK) * zoom
    directions = np.exp(0.5j * np.arctan2(-imaginary, -real))
    return [values[is_inner] for values in (places, directions, zoom * coherence**3)]


def _smoothed(counts: Array, degrees: float) -> Array:
    gains = np.exp(-0.5 * (2 * np.pi * np.fft.rfftfreq(_BINS) * degrees) ** 2)
    return np.fft.irfft(np.fft.rfft(counts) * gains, _BINS) + _FEW_EDGES


@dataclass(frozen=True)
class Direction:
    vector: complex
    evidence: float  # a log likelihood ratio, in edges


@dataclass(frozen=True)
class Edges:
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
        kept = np.argsort(-weights, kind="stable")[:_EDGES]
        return cls(places[kept], directions[kept].astype(np.complex64), weights[kept])

    def flattened(self, tilt: complex) -> Field:
        """Return the directions in the flat picture."""
        return self.directions * (1 + dot(tilt, self.places)) - self.places * dot(tilt, self.directions)

    def _evidence_by_degree(self, directions: Field, weights: Array) -> tuple[Array, Array]:
        """Return how much better sharp directions explain the edges than broad ones, and the sharp excess."""
        before, share = np.divmod(np.angle(directions) * np.float32(_BINS / np.pi), 1)
        bins = before.astype(np.intp) % _BINS
        counts = np.bincount(bins, weights * (1 - share), _BINS)
        counts += np.roll(np.bincount(bins, weights * share, _BINS), 1)
        sharp, broad = _smoothed(counts, _SHARP), _smoothed(counts, _BROAD)
        return sharp * np.log(sharp / broad) - (sharp - broad), sharp - broad

    def evidence(self, tilt: complex) -> float:
        return float(self._evidence_by_degree(self.flattened(tilt), self.weights)[0].sum())

    def main_directions(self, tilt: complex, true: Linear) -> list[Direction]:
        """Return the three sharpest directions of the flat picture, sought where it has these proportions."""
        # Far away, foreshortening leaves only the edges that run along the horizon.
        weights = self.weights * np.clip(1 + dot(tilt, self.places), 0, 1) ** 4
        evidence, excess = self._evidence_by_degree(true(self.flattened(tilt)), weights)
        evidence, degrees, found = evidence * (excess > 0), np.arange(_BINS), []
        for _ in range(3):
            peak = int(evidence.argmax())
            offsets = (degrees - peak + _BINS // 2) % _BINS - _BINS // 2
            near = evidence * (np.abs(offsets) < _BROAD / 2)
            angle = peak + (near * offsets).sum() / (near.sum() + 1e-9)
            vector = true.inverse.of(np.exp(1j * np.radians(angle)))
            found.append(Direction(vector / abs(vector), float(near.sum())))
            evidence = evidence * (np.abs(offsets) > _APART)
        return sorted(found, key=lambda direction: -direction.evidence)

    def preference(self, tilt: complex, true: Linear) -> float:
        """Return how far the edges prefer one direction on the surface, from 0 to their total weight."""
        return float(abs((self.weights * np.exp(2j * np.angle(true(self.flattened(tilt))))).sum()))
