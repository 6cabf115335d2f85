"""Stripes from nothing but their spacing (section 3.2)."""

import numpy as np

from ...arrays import Field, Plane, Shape
from ...flow.direction import Flow
from ...flow.fields import integrate, made_periodic, slope_of, unit
from ...transforms.fourier import blur
from ...transforms.resizing import resize_averaged
from .growing import grow_waves, wave_grid

_ALTERNATIONS = 20


def _free_vectors(frequency: Plane, smoothness: float, rng: np.random.Generator) -> Field:
    """From smooth noise, alternate between having the right length and being a slope. Units are nodes."""
    phase = blur(rng.standard_normal(frequency.shape, np.float32), smoothness)
    for _ in range(_ALTERNATIONS):
        phase = integrate(frequency * unit(slope_of(phase)))
    return frequency * unit(slope_of(phase))


def wave_vectors(
    periods: Plane, shape: Shape, flow: Flow | None, smoothness: float, rng: np.random.Generator
) -> Field:
    """Across a flow, or without one winding freely, in bends `smoothness` stripes wide."""
    grid = wave_grid(shape, float(periods.min()))
    frequency = made_periodic(resize_averaged(np.float32(2 * np.pi) / periods, grid))
    if flow:
        return np.complex64(1j) * flow.directions(grid) * frequency
    node_size = shape[0] / grid[0]
    bend = min(smoothness * float(periods.mean()) / node_size, min(grid) / 4)
    return _free_vectors(frequency * np.float32(node_size), bend, rng) / np.float32(node_size)


def draw_stripes(vectors: Field, shape: Shape, sharpness: float) -> Plane:
    """From 0 to 1."""
    wave = grow_waves(vectors, shape).at_pixels(shape)
    cosine = wave.real / (np.abs(wave) + np.float32(1e-9))
    steepness = np.float32(1e-2 + 10 * sharpness**2)
    return (0.5 + 0.5 * np.tanh(steepness * cosine) / np.tanh(steepness)).astype(np.float32)
