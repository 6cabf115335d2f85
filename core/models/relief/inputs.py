"""What the networks see of a photo."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Plane, Planes
from ...transforms.color import log_colors
from ...transforms.edges import NO_WRAPS, Wraps, as_tile, extended, without_margin
from ...transforms.fourier import frequencies, plane_of, spectrum_of
from ...transforms.smoothing import broad_blur

_TONE_WIDTH = 16  # pixels over which the tone is averaged before its detail is taken
_MARGIN = 64  # pixels that this average reaches
_LEAST_CONTRAST = 0.015  # as a logarithm; this keeps the noise on a plain surface small
_MIDDLE_TONE = -0.8  # as a logarithm
_TONE_GAIN = 2
_TINT_GAINS = (3, 6)  # These bring the two tints to a spread near 1.
_SURENESS_SCALE = 2  # the concentration at which the light's direction has half of its full length
_CROSS_DAMPING = 0.15  # Ridges that run toward the light show no shading, so they are not inferred in full.


@dataclass(frozen=True)
class Seen:
    inputs: Planes  # the tone's detail over its contrast, so that faint shading counts; the tone; two tints
    detail: Plane  # of the tone, as a logarithm
    wraps: Wraps

    @classmethod
    def of(cls, colors: Planes, wraps: Wraps = NO_WRAPS) -> "Seen":
        tone, warmth, green = log_colors(colors)
        margin = _MARGIN if any(wraps) else 0
        detail = tone - without_margin(broad_blur(extended(tone, margin, wraps, "edge"), _TONE_WIDTH), margin)
        tints = _TINT_GAINS[0] * warmth, _TINT_GAINS[1] * green
        return cls(
            np.array([_standardized(detail, detail), _TONE_GAIN * (tone - _MIDDLE_TONE), *tints]),
            detail,
            wraps,
        )

    def _linear_answers(self, light: complex) -> Planes:
        """Return the detail, the relief that has all of it as shading, and its part along the light."""
        tile, (height, width) = as_tile(self.detail, self.wraps), self.detail.shape
        (down, right), toward = frequencies(tile.shape), np.exp(1j * np.angle(light))
        along = np.float32(toward.real) * right + np.float32(toward.imag) * down
        cosine, spectrum = along / np.sqrt(down**2 + right**2 + np.float32(1e-12)), spectrum_of(tile)
        gains = np.complex64(1j) * cosine / (cosine**2 + np.float32(_CROSS_DAMPING)), cosine**2
        return np.array(
            [self.detail, *(plane_of(spectrum * gain, tile.shape)[:height, :width] for gain in gains)]
        )

    def under(self, light: complex) -> tuple[Planes, Planes]:
        """Return the inputs with what follows from a light, and the linear answers that the network weighs.

        `light` is the parameter of a von Mises distribution: it points toward the light, with rows counted
        downward, and its length is the concentration.
        """
        answers, told = self._linear_answers(light), told_light(light)
        even = [np.full_like(self.detail, part) for part in (told.real, told.imag)]
        return np.array([*self.inputs, *even, _standardized(answers[1], self.detail)]), answers


def _standardized(plane: Plane, detail: Plane) -> Plane:
    return np.arcsinh(plane / np.float32(detail.std() + _LEAST_CONTRAST))


def told_light(light: complex) -> complex:
    """Return the two numbers that tell the network where the light comes from, and how sure that is."""
    return 2 * light / (abs(light) + _SURENESS_SCALE)
