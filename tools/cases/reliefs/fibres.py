"""Surfaces with a grain: fur and straw, whose strands stand out, and sawn wood, whose rings hardly do."""

import numpy as np
from scipy import ndimage

from ....core.arrays import Field, Plane, Planes
from ..fields import any_gains, fractal, log_uniform, noise
from .scans import COLORS, HEIGHT, KNOWN, ROUGHNESS, Scans


def _streaks(places: Field, length: float, width: float, rng: np.random.Generator) -> Plane:
    """Return noise that is drawn out along the real axis, with a spread of about 1."""
    knots = noise(rng, (256, 256), 2)
    return ndimage.map_coordinates(
        knots, [2 * places.imag / width, 2 * places.real / length], order=1, mode="mirror"
    )


def furry(places: Field, scans: Scans, rng: np.random.Generator) -> Planes:
    shape, curl, width = places.shape, log_uniform(rng, 50, 200), log_uniform(rng, 1.1, 3)
    fur, length = scans.face(shape, rng, "fabric leather"), width * log_uniform(rng, 8, 40)
    combed = places + 1j * curl * rng.uniform(0.05, 0.28) * noise(rng, shape, curl)
    fur[COLORS], fur[HEIGHT] = fur[COLORS].mean((1, 2), keepdims=True), 0
    steepness, variety = log_uniform(rng, 0.15, 0.6), rng.uniform(0, 0.07)
    for scale in (1, 2.5, 7):  # These are strands, locks and tufts.
        crossed = combed + 1j * length * 0.1 * noise(rng, shape, 2 * length)
        streaks = _streaks(crossed, length * scale**0.5, width * scale, rng)
        fur[HEIGHT] += streaks * steepness * width * scale**0.6
        fur[COLORS] *= np.exp(variety * (streaks + _streaks(crossed + 99j, length * 2, width * scale, rng)))
    fur[ROUGHNESS], fur[KNOWN] = rng.uniform(0.45, 0.8), 0.5
    return fur


def sawn(places: Field, scans: Scans, rng: np.random.Generator) -> Planes:
    """Return wood with bold rings. It is planed, or else the weather has worn its soft parts away."""
    shape, spacing = places.shape, log_uniform(rng, 4, 30)
    wood, length = scans.face(shape, rng, "wood"), log_uniform(rng, 60, 400)
    years = places.imag / spacing + rng.uniform(0.5, 2.5) * _streaks(places, length, 5 * spacing, rng)
    late = ndimage.gaussian_filter((years % 1) ** rng.uniform(1, 5), rng.uniform(0.5, 0.5 + spacing / 8))
    late *= np.exp(0.4 * _streaks(places, length, 2 * spacing, rng))
    pores = _streaks(places, rng.uniform(8, 60), rng.uniform(1, 2.5), rng)
    figure = log_uniform(rng, 0.15, 0.8) * (late - late.mean()) + rng.uniform(0, 0.06) * pores
    figure += rng.uniform(0, 0.1) * fractal(rng, shape, 60, 0.5)
    deepening = np.float32([0.75, 1, 1.25])[:, None, None] * any_gains(rng, 0, 0.08)
    wood[COLORS] *= np.exp(-figure * deepening)
    is_worn = rng.random() < 0.2
    wood[HEIGHT] = 0.5 * wood[HEIGHT] + (late * spacing * 0.15 - 0.3 * pores if is_worn else -0.03 * pores)
    return wood
