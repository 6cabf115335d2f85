"""Following one wave across a sketch. Its phase counts the rows of the pattern, however they bend."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Plane
from ...transforms.blocks import block_mean
from ...transforms.smoothing import binomial_blur, local_mean
from .sketch import Sketch, centred, dot, looked_up

# Radii, as shares of half the long side, each with the degree of the polynomial that is fitted within it.
_GROWTH = ((0.25, 1), (0.4, 2), (0.55, 2), (0.75, 3), (1.0, 3), (1.5, 3))


def _terms(places: Array, degree: int) -> Array:
    x, y = places.real, places.imag
    powers = [(total - power, power) for total in range(degree + 1) for power in range(total + 1)]
    return np.array([x**across * y**down for across, down in powers])


def _fitted(values: Plane, weight: Plane, terms: Array) -> Plane:
    weighted = terms * weight
    gram = np.einsum("iyx,jyx->ij", weighted, terms)
    gram += np.eye(len(terms)) * (1e-5 * gram[0, 0] + 1e-12)
    return np.einsum("i,iyx->yx", np.linalg.solve(gram, np.einsum("iyx,yx->i", weighted, values)), terms)


@dataclass(frozen=True)
class Phase:
    """In turns. The part that departs from the plain wave lies on a grid of blocks."""

    vector: complex
    block: int
    offset: complex  # of the grid's middle from the sketch's
    departure: Plane
    trust: Plane  # from 0 to 1: how clearly the wave shows
    coherence: float  # how well one smooth phase explains it everywhere

    def at(self, places: Array) -> Array:
        return dot(self.vector, places) + looked_up(self.departure, (places - self.offset) / self.block)

    def trust_at(self, places: Array) -> Array:
        return looked_up(self.trust, (places - self.offset) / self.block)


def follow(sketch: Sketch, vector: complex, period: float, middle: complex) -> Phase:
    """`period` is the pattern's longest, in pixels; the phase is smooth below it."""
    block = int(np.clip(period / 2.5, max(sketch.shape) / 110, min(sketch.shape) / 12)) or 1
    wave = sketch.detail * np.exp(np.complex64(-2j * np.pi) * dot(vector, centred(sketch.shape)))
    blocks, weight = block_mean(binomial_blur(wave), block), block_mean(sketch.weight, block)
    offset = complex(*(-(side % block) / 2 for side in sketch.shape[::-1]))
    places = (centred(blocks.shape) * block - middle) / (max(sketch.shape) / 2)
    sigma = 0.7 * period / block

    def remainder(departure: Plane, width: float) -> Array:
        turned = blocks * np.exp(-2j * np.pi * departure)
        real, imaginary = local_mean(np.array([turned.real, turned.imag], np.float32), width)
        return real + 1j * imaginary

    # Outward from the middle, so that the fit so far keeps the remainder within half a turn.
    departure = np.zeros(blocks.shape)
    near_middle = np.exp(-((np.abs(places) / 0.1) ** 2))
    departure += np.angle((remainder(departure, sigma) * near_middle).sum()) / (2 * np.pi)
    for radius, degree in _GROWTH:
        rest = remainder(departure, sigma)
        terms = _terms(places, degree)
        closeness = np.abs(rest) * (1.2 + np.cos(np.angle(rest))) * (np.abs(places) < radius)
        departure = _fitted(departure + np.angle(rest) / (2 * np.pi), closeness, terms)
    for width in (3 * sigma, 1.8 * sigma, sigma):
        rest = remainder(departure, width)
        certainty = np.abs(rest) / (np.abs(rest).max() + 1e-9)
        departure = departure + local_mean(np.angle(rest) / (2 * np.pi), width, certainty)
    coherence = abs(rest.sum()) / (np.abs(rest).sum() + 1e-9)  # of what the last, finest step took up
    strength = remainder(departure, 1.5 * sigma).real / (local_mean(weight, 1.5 * sigma) + 0.05)
    trust = np.clip(strength / (np.median(strength[weight > 0.5]) + 1e-9), 0, 1)
    return Phase(
        vector, block, offset, departure.astype(np.float32), trust.astype(np.float32), float(coherence)
    )
