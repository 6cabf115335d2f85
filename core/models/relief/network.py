"""The network's estimate of a surface, on a small copy of its photo."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...arrays import Array, Plane, Planes, Shape
from ...transforms.edges import Wraps
from ...transforms.fourier import fast_length, fast_length_below
from ...transforms.relief import filtered
from ...transforms.unet import load_unet, logistic, without_chequers
from .inputs import Seen
from .side import found_light, given_light

WEIGHTS = Path(__file__).parent / "weights" / "relief.npz"
# How many of the outputs are slopes, coarse height, shading, gates, roughness, metal and strength.
OUTPUTS = (2, 1, 1, 6, 1, 1, 1)
# The relief's shape is learned apart from its strength, so that a faint relief has the right shape too.
MOST_STRENGTH = 2
# Each gate lets in one of the linear answers, by at most this gain. Three add to relief, three to shading.
GATED_ANSWERS, GATE_GAINS = [0, 1, 2, 0, 1, 3], (2.0, 2.0, 4.0, 1.0, -1.0, 1.5)
SLOPE_UNIT = 0.3
HEIGHT_UNIT = 3  # pixels
SHADING_UNIT = 0.2  # as a logarithm
SCREENING = 0.12  # radians per pixel; finer shapes follow the slopes, and broader ones the coarse height
BROADEST = 40  # pixels; the network is not taught what a blur of this width leaves
MOST_PIXELS = 640**2
_DARKEST_TONE = 0.3  # Darker photos are brightened, since few were learned from.
_FAINTEST_DETAIL = 0.002  # Less than a level of an 8-bit file shows nothing, whatever the network says.
_STRIDE = 32  # pixels that a value of the network's coarsest level stands for


def _small_side(side: float, does_wrap: bool, is_shrunk: bool) -> int:
    if does_wrap:
        return _STRIDE * max(1, round(side / _STRIDE))
    if not is_shrunk or side < _STRIDE:
        return max(1, round(side))
    return min(fast_length(round(side)), fast_length_below(round(side)), key=lambda fast: abs(fast - side))


def estimate_shape(shape: Shape, wraps: Wraps) -> Shape:
    """Return the shape at which the network reads a photo. If that is shrunk, it transforms quickly."""
    zoom = min(1, math.sqrt(MOST_PIXELS / math.prod(shape)))
    return tuple(_small_side(side * zoom, wrap, zoom < 1) for side, wrap in zip(shape, wraps, strict=True))


@dataclass(frozen=True)
class Octant:
    """The mirrorings that bring a light to between the right and the bottom right, as it was learned."""

    light: complex

    @property
    def _steps(self) -> tuple[slice, ...]:
        return tuple(slice(None, None, -1 if part < 0 else 1) for part in (self.light.imag, self.light.real))

    @property
    def transposes(self) -> bool:
        return abs(self.light.imag) > abs(self.light.real)

    @property
    def turned_light(self) -> complex:
        return complex(*sorted((abs(self.light.real), abs(self.light.imag)), reverse=True))

    def turned(self, planes: Planes) -> Planes:
        mirrored = planes[:, *self._steps]
        return mirrored.swapaxes(1, 2) if self.transposes else mirrored

    def turned_back(self, planes: Planes) -> Planes:
        return (planes.swapaxes(1, 2) if self.transposes else planes)[:, *self._steps]


def _outflow(slopes: Plane, axis: int, does_wrap: bool) -> Plane:
    """Return one axis's part of the divergence. Each slope leads from its pixel to the next."""
    if not does_wrap:
        slopes.swapaxes(0, axis)[-1] = 0
    return slopes - np.roll(slopes, 1, axis)


def _without_broadest(frequency: Array) -> Array:
    return 1 - np.exp(-0.5 * (BROADEST * frequency) ** 2)


def joined_relief(slopes: Planes, coarse: Plane, wraps: Wraps) -> Plane:
    """Solve the screened Poisson equation that joins the outputs, and return the height's relief."""
    across, down = np.float32(SLOPE_UNIT) * slopes
    divergence = _outflow(down, 0, wraps[0]) + _outflow(across, 1, wraps[1])

    def gain(frequency: Array) -> Array:
        laplacian = (2 * np.sin(np.minimum(frequency, np.pi) / 2)) ** 2
        return frequency * _without_broadest(frequency) / (laplacian + np.float32(SCREENING**2))

    return filtered(np.float32(SCREENING**2 * HEIGHT_UNIT) * coarse - divergence, gain, wraps)


@dataclass(frozen=True)
class Estimate:
    relief: Plane
    shading: Plane  # the logarithm of what it does to the tone; 0 on the usual, level ground
    roughness: Plane
    is_metal: bool
    light: complex  # as `found_light` gives it

    @classmethod
    def of(cls, colors: Planes, wraps: Wraps, light_from: float | None) -> "Estimate":
        """Read colours that have their `estimate_shape`."""
        tone = float(colors.mean()) + 1e-3
        seen = Seen.of(np.minimum(colors * np.float32(max(1, _DARKEST_TONE / tone)), 1), wraps)
        octant = Octant(found_light(seen.inputs) if light_from is None else given_light(light_from))
        wraps = wraps[::-1] if octant.transposes else wraps
        seen = Seen(octant.turned(seen.inputs), octant.turned(seen.details), wraps)
        inputs, answers = seen.under(octant.turned_light)
        outputs = np.split(load_unet(WEIGHTS)(inputs, wraps), np.cumsum(OUTPUTS)[:-1])
        slopes, (coarse,), (residue,), gates, (roughness,), metal, strength = outputs
        gated = logistic(gates) * answers[GATED_ANSWERS] * np.array(GATE_GAINS, np.float32)[:, None, None]
        learned = np.array([joined_relief(slopes, coarse, wraps), residue, roughness])
        relief, residue, roughness = without_chequers(learned, wraps)
        relief += filtered(gated[:3].sum(0), _without_broadest, wraps)
        shading = filtered(np.float32(SHADING_UNIT) * residue + gated[3:].sum(0), _without_broadest, wraps)
        evidence = min(1, float(seen.detail.std()) / _FAINTEST_DETAIL)
        relief *= MOST_STRENGTH * logistic(strength.mean())
        planes = np.array([evidence * relief, evidence * (shading - np.median(shading)), logistic(roughness)])
        relief, shading, roughness = octant.turned_back(planes)
        return cls(relief, shading, roughness, bool(metal.mean() > 0), octant.light)
