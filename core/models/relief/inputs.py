"""What the networks see of a photo."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Plane, Planes
from ...transforms.color import log_colors, transform
from ...transforms.edges import NO_WRAPS, Wraps, as_tile, extended, without_margin
from ...transforms.fourier import frequencies, plane_of, spectrum_of
from ...transforms.smoothing import binomial_blur, broad_blur

_TONE_WIDTH = 16  # pixels over which the tone is averaged before its detail is taken
_MARGIN = 64  # pixels that this average reaches
_LEAST_CONTRAST = 0.015  # as a logarithm; this keeps the noise on a plain surface small
_MIDDLE_TONE = -0.8  # as a logarithm
_TONE_GAIN = 2
_TINT_GAINS = (3, 6)  # These bring the two tints to a spread near 1.
_TINT_STEP = 3  # pixels over which tints and tone are compared; JPEG keeps no finer tints
_FAINTEST_TINT = 0.002  # as a logarithm; a smaller step is noise
_SURENESS_SCALE = 2  # the concentration at which the light's direction has half of its full length
_CROSS_DAMPING = 0.15  # Ridges that run toward the light show no shading, so they are not inferred in full.


def _detail_of(planes: Planes, wraps: Wraps) -> Planes:
    margin = _MARGIN if any(wraps) else 0
    return planes - without_margin(broad_blur(extended(planes, margin, wraps, "edge"), _TONE_WIDTH), margin)


def _tone_of_tints(tone: Plane, tints: Planes, wraps: Wraps) -> Plane:
    """Return the part of the tone that the tints foretell. Shading hardly tints, so that is mostly colour."""
    tints = without_margin(binomial_blur(extended(tints, 1, wraps, "edge")), 1)
    grid = np.array([tone, *tints])[:, ::_TINT_STEP, ::_TINT_STEP]
    steps = np.hstack([np.diff(grid, axis=axis).reshape(3, -1) for axis in (1, 2)])
    products = np.einsum("an,bn->ab", steps, steps) / max(1, steps.shape[1])
    weights = np.linalg.solve(products[1:, 1:] + _FAINTEST_TINT**2 * np.eye(2), products[1:, 0])
    return transform(weights[None], tints)[0]


@dataclass(frozen=True)
class Seen:
    # The tone's detail over its contrast, so that faint shading counts; the tone; two tints; and the part of
    # that detail which the tints foretell.
    inputs: Planes
    details: Planes  # the first and the last of these, as logarithms
    wraps: Wraps

    @classmethod
    def of(cls, colors: Planes, wraps: Wraps = NO_WRAPS) -> "Seen":
        tone, warmth, green = logs = log_colors(colors)
        details = _detail_of(np.array([tone, _tone_of_tints(tone, logs[1:], wraps)]), wraps)
        detail, foretold = _standardized(details, details[0])
        tints = _TINT_GAINS[0] * warmth, _TINT_GAINS[1] * green
        return cls(np.array([detail, _TONE_GAIN * (tone - _MIDDLE_TONE), *tints, foretold]), details, wraps)

    @property
    def detail(self) -> Plane:
        return self.details[0]

    def _linear_answers(self, light: complex) -> Planes:
        """Return the details, the relief that has the first as its shading, and its part along the light."""
        tile, (height, width) = as_tile(self.detail, self.wraps), self.detail.shape
        (down, right), toward = frequencies(tile.shape), np.exp(1j * np.angle(light))
        along = np.float32(toward.real) * right + np.float32(toward.imag) * down
        cosine, spectrum = along / np.sqrt(down**2 + right**2 + np.float32(1e-12)), spectrum_of(tile)
        gains = np.complex64(1j) * cosine / (cosine**2 + np.float32(_CROSS_DAMPING)), cosine**2
        return np.array(
            [*self.details, *(plane_of(spectrum * gain, tile.shape)[:height, :width] for gain in gains)]
        )

    def under(self, light: complex) -> tuple[Planes, Planes]:
        """Return the inputs with what follows from a light, and the linear answers that the network weighs.

        `light` is the parameter of a von Mises distribution: it points toward the light, with rows counted
        downward, and its length is the concentration.
        """
        answers, told = self._linear_answers(light), told_light(light)
        even = [np.full_like(self.detail, part) for part in (told.real, told.imag)]
        return np.array([*self.inputs, *even, _standardized(answers[2], self.detail)]), answers


def _standardized(planes: Array, detail: Plane) -> Array:
    return np.arcsinh(planes / np.float32(detail.std() + _LEAST_CONTRAST))


def told_light(light: complex) -> complex:
    """Return the two numbers that tell the network where the light comes from, and how sure that is."""
    return 2 * light / (abs(light) + _SURENESS_SCALE)
