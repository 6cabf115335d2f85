"""The bend of a pattern: the smooth moves that lay each of its repeats on their mean.

They are found by the steps of Lucas and Kanade 1981. A cubic takes up the lens and what is left of the
perspective, and local moves then take up wrinkles and sagging rows.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, Field, Plane, Shape
from ...transforms.blocks import Enlarged, block_mean
from ...transforms.points import Linear, at_pixels
from ...transforms.smoothing import binomial_blur, local_mean
from .repeats import LATTICE, PLANKS, ROWS, Repeat
from .sketch import Sketch, centred, looked_up

_PITCH = 8  # pixels between stored moves
_SAMPLES = 8000  # pixels that a cubic is fitted to
_BINS = 24  # along a period, at most; large cells are aligned on a blurred picture, which reaches further
_WIDEST_BIN = 4  # pixels
_FIRST_RADIUS = 0.2  # of half the picture's side, unless that holds too few repeats
_GROWTH = 1.3  # of the radius, from one step to the next
_LAST_STEPS = 4
_STIFFNESS = 0.002  # of the picture's mean slope; it holds a term that the picture says little about
_CUBIC_REPEATS = 7  # across the picture; among fewer, a cubic would reshape the repeats themselves
_RUNAWAY = 0.4  # A fit that changes the steps by this share has lost its guess.
_LOCAL_WIDTHS = (3, 2, 1.4, 1, 1)  # in the least width
_LEAST_WIDTH = 0.7  # periods, so that no repeat changes its shape
_LOCAL_STIFFNESS = 0.15  # of the mean slope, which holds an area that shows little


def _terms(places: Field, degree: int) -> Array:
    x, y = places.real, places.imag
    across, down = ([np.ones_like(part), part, part * part, part * part * part] for part in (x, y))
    powers = [(total - power, power) for total in range(degree + 1) for power in range(total + 1)]
    return np.array([across[first] * down[second] for first, second in powers])


@dataclass(frozen=True)
class Bend:
    repeat: Repeat
    moves: Field  # from places of the flat sketch to straight ones, every `_PITCH` pixels

    @classmethod
    def none(cls, repeat: Repeat, shape: Shape) -> "Bend":
        return cls(repeat, np.zeros([side // _PITCH + 2 for side in shape], np.complex64))

    def straight(self, places: Field) -> Field:
        return places + looked_up(self.moves[None], places / _PITCH)[0]

    def straight_pixels(self, shape: Shape) -> Field:
        """Return `straight` for each pixel of the flat sketch."""
        starts = [(_PITCH * count - side) / 2 for count, side in zip(self.moves.shape, shape, strict=True)]
        return centred(shape) + Enlarged(self.moves, _PITCH, shape, (starts[0], starts[1])).rows(slice(None))

    def bent(self, straight: Field) -> Field:
        """Undo `straight`."""
        places = straight
        for _ in range(8):
            places = places + straight - self.straight(places)
        return places

    def without_linear_part(self, flat: Sketch) -> "Bend":
        """Return the same with the steps that the picture has on average, and the least moves."""
        grid = centred(self.moves.shape) * _PITCH
        terms = _terms(grid.ravel(), 1)
        weighted = terms * (looked_up(flat.weight[None], grid.ravel())[0] + 1e-6)
        gram = np.einsum("in,jn->ij", weighted, terms)
        sums = np.einsum("in,n->i", weighted, self.moves.ravel())
        shift, across, down = np.linalg.solve(gram, sums).tolist()
        if max(abs(across), abs(down)) > _RUNAWAY:
            return replace(self, moves=np.zeros_like(self.moves))
        back = Linear(1 + across, 1j + down).inverse
        repeat = replace(self.repeat, steps=back.after(self.repeat.steps))
        return Bend(repeat, back(grid + self.moves - np.complex64(shift)) - grid)


def _softened(flat: Sketch, repeat: Repeat) -> tuple[Array, float]:
    """Return the planes as blurred as suits the size of the repeats, and the side of a bin."""
    side = 2 if repeat.kind == PLANKS else min(max(1, repeat.period / _BINS), _WIDEST_BIN)
    planes = binomial_blur(flat.planes)
    for stride in range(1, round(side)):
        planes = binomial_blur(planes, stride)
    return planes * flat.weight, side


def _pulls(
    repeat: Repeat, values: Array, weight: Plane, straight: Field, bin_side: float
) -> tuple[Array, Array]:
    """Return each place's share of the normal equations for a move: (xx, xy, yy), and (x, y)."""
    folding = repeat.folded(straight, bin_side)
    mean = folding.mean(values, weight)
    slopes = at_pixels(folding.slopes(mean), folding.bins)
    misfit = values - at_pixels(mean, folding.bins) * weight
    x, y = slopes.real, slopes.imag
    return np.array([x * x, x * y, y * y]).sum(1) * weight, np.array([x * misfit, y * misfit]).sum(1)


def _cubic_step(terms: Array, tensor: Array, pull: Array) -> Field:
    xx, xy, yy = (np.einsum("in,jn->ij", terms * part, terms) for part in tensor)
    gram = np.block([[xx, xy], [xy, yy]]).astype(float)
    gram += np.eye(len(gram)) * (_STIFFNESS * (xx[0, 0] + yy[0, 0]) + 1e-9)
    across, down = np.linalg.solve(gram, np.einsum("in,an->ai", terms, pull).ravel()).reshape(2, -1)
    return across + 1j * down


def fit_bend(flat: Sketch, repeat: Repeat) -> Bend:
    """Fit a cubic outward from the middle, so that the fit so far keeps each next ring within reach."""
    planes, bin_side = _softened(flat, repeat)
    on_surface = np.flatnonzero(flat.weight >= flat.weight.max() / 2)
    pixels = np.random.default_rng(0).choice(on_surface, 8 * _SAMPLES)
    places, unit = centred(flat.shape).take(pixels), max(flat.shape) / 2
    middle = np.complex64(places[:_SAMPLES].mean())
    radii = np.abs(places - middle) / unit
    longest = 0 if repeat.kind == PLANKS else abs(repeat.steps.second)
    radius = max(_FIRST_RADIUS, 1.5 * longest / unit, float(np.quantile(radii, 0.03)))
    degree = 2 if longest * _CUBIC_REPEATS > max(flat.shape) else 3
    factors = np.zeros(math.comb(degree + 2, 2), complex)
    rings = max(0, math.ceil(math.log(radii.max() / radius, _GROWTH)))
    for step in range(rings + _LAST_STEPS):
        chosen = np.flatnonzero(radii < radius * _GROWTH**step)[:_SAMPLES]
        terms = _terms((places[chosen] - middle) / unit, degree)
        straight = places[chosen] + np.einsum("i,in->n", factors.astype(np.complex64), terms)
        values, weight = at_pixels(planes, pixels[chosen]), flat.weight.take(pixels[chosen])
        factors += _cubic_step(terms, *_pulls(repeat, values, weight, straight, bin_side))
    grid = centred(Bend.none(repeat, flat.shape).moves.shape) * _PITCH
    moves = np.einsum("i,iyx->yx", factors, _terms((grid - middle) / unit, degree)).astype(np.complex64)
    return Bend(repeat, moves).without_linear_part(flat)


def with_local_moves(flat: Sketch, bend: Bend) -> Bend:
    """Refine a bend in ever smaller areas."""
    repeat, shape = bend.repeat, bend.moves.shape
    planes, bin_side = _softened(flat, repeat)
    spare = [(0, 0), *((more // 2, more - more // 2) for more in np.multiply(shape, _PITCH) - flat.shape)]
    across, down = abs(repeat.steps.first), abs(repeat.steps.second)
    period = {LATTICE: down, ROWS: 2 * down, PLANKS: across}[repeat.kind]
    for width in _LOCAL_WIDTHS:
        straight = bend.straight_pixels(flat.shape)
        parts = np.concatenate(_pulls(repeat, planes, flat.weight, straight, bin_side))
        sigma = width * max(1.5, _LEAST_WIDTH * period / _PITCH)
        xx, xy, yy, x, y = local_mean(block_mean(np.pad(parts, spare), _PITCH), sigma)
        stiffness = _LOCAL_STIFFNESS * (xx + yy).mean() / 2 + np.float32(1e-9)
        xx, yy = xx + stiffness, yy + stiffness
        step = (yy * x - xy * y + np.complex64(1j) * (xx * y - xy * x)) / (xx * yy - xy * xy)
        bend = replace(bend, moves=bend.moves + step)
    return bend
