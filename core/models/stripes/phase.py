"""Synthesis by amplitude, frequency and orientation (section 3.3), drawn with the exemplar's own profile."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Field, Plane, Shape
from ...flow.direction import Flow
from ...flow.fields import slope_of, unit
from ...transforms.fourier import blur
from ...transforms.histogram import Curve, Marginal
from ...transforms.multiscale import Multiscale
from ...transforms.resizing import resize_fourier, resize_linear
from .growing import grow_waves, wave_grid
from .iterating import SlopeModel
from .measuring import measure_waves

_PHASES = np.linspace(-np.pi, np.pi, 513)
_PROFILE_STEPS = 24
_ROUNDS = 8  # More change little.
_NODE_BLUR = 0.8  # nodes; a window spans several, so anything finer is an error of measuring


def _envelopes(lead: Plane, reach: float) -> tuple[Plane, Plane]:
    """The local mean of the dark stripes and of the light ones: the amplitude, with each side on its own."""
    margin = int(2 * reach) + 1

    def around(plane: Plane) -> Plane:
        return blur(np.pad(plane, margin, "reflect"), reach)[margin:-margin, margin:-margin]

    is_light = (lead > around(lead)).astype(np.float32)
    sides = 1 - is_light, is_light
    dark, light = (around(lead * side) / np.maximum(around(side), np.float32(1e-3)) for side in sides)
    return dark, light


def _profile(levels: Plane, wave: Field) -> Array:
    """The level at each of `_PHASES`. A mean is softer than any stripe, so it gets their histogram."""
    steps = ((np.angle(wave).ravel() / (2 * np.pi) + 0.5) * _PROFILE_STEPS).astype(int) % _PROFILE_STEPS
    trust = np.abs(wave).ravel() ** 2 + 1e-20
    sums, counts = (np.bincount(steps, values, _PROFILE_STEPS) for values in (trust * levels.ravel(), trust))
    means = sums / (counts + 1e-30)
    centres = ((np.arange(_PROFILE_STEPS) + 0.5) / _PROFILE_STEPS - 0.5) * 2 * np.pi
    soft = np.interp(_PHASES, centres, means, period=2 * np.pi).astype(np.float32)
    return Marginal.of(np.clip(levels, *np.quantile(levels[::3, ::3], (0.1, 0.93)))).impose(soft)


@dataclass(frozen=True)
class PhaseModel:
    node_size: float  # pixels between the nodes that the three fields were measured at
    dark: Multiscale
    light: Multiscale
    slopes: SlopeModel
    profile: Array
    heading: complex

    @classmethod
    def learn(cls, lead: Plane) -> "PhaseModel":
        waves = measure_waves(lead)
        frequency = blur(np.abs(waves.vectors), 1)[1:-1, 1:-1]  # windows at the edges are half empty
        slopes = SlopeModel.learn(frequency * unit(waves.vectors[1:-1, 1:-1]))
        dark, light = _envelopes(lead, min(np.pi / float(np.median(frequency) + 1e-3), min(lead.shape) / 4))
        levels = (lead - dark) / (np.abs(light - dark) + np.float32(1e-6))
        profile, heading = _profile(levels, waves.at_pixels(lead.shape)), complex((waves.vectors / 1j).mean())
        darks, lights = (Multiscale.learn(resize_linear(one, waves.values.shape)) for one in (dark, light))
        spacing = len(lead) / len(waves.values)
        return cls(spacing, darks, lights, slopes, profile, heading)

    def _across(self, flow: Flow, grid: Shape) -> Field:
        """Return the directions across a flow, on the side that the exemplar's waves face."""
        along = flow.directions(grid)
        return np.complex64(-1j if (along.mean() * self.heading.conjugate()).real < 0 else 1j) * along

    def sample(self, shape: Shape, flow: Flow, is_steered: bool, rng: np.random.Generator) -> Plane:
        """The loop starts along the flow, and stays on one that is steered."""
        nodes = tuple(max(2, round(side / self.node_size)) for side in shape)
        *noises, phase = rng.standard_normal((3, *nodes), np.float32)
        # The amplitude's rounds do not depend on the phase, so they run alone.
        dark, light = (
            blur(one, _NODE_BLUR) for one in map(Multiscale.sample, (self.dark, self.light), noises)
        )
        start = np.abs(slope_of(phase)) * self._across(flow, nodes)
        vectors = self.slopes.iterate(start, _ROUNDS, is_steered)
        # A steered flow flips its sign where it must, and the stripes keep their spacing there.
        vectors = blur(np.abs(vectors) if is_steered else vectors, _NODE_BLUR)
        grid = wave_grid(shape, 2 * np.pi / float(np.abs(vectors).max() + 1e-3))
        vectors = resize_linear(vectors, grid)
        waves = grow_waves(vectors * self._across(flow, grid) if is_steered else vectors, shape)
        levels = Curve.through(_PHASES, self.profile)(np.angle(waves.at_pixels(shape)))
        return resize_fourier(dark, shape) + resize_fourier(light - dark, shape) * levels
