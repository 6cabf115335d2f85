"""Telling a photo's light from its surface, and dividing it out.

A surface's own variation fades toward broad scales. Whatever a broad octave holds beyond what the finer
ones lead one to expect is taken as light. The same rule serves tone, tint, contrast and sharpness.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Plane, Planes, Shape
from ..parallel import parallel_map, strips
from ..transforms.blocks import Enlarged
from ..transforms.color import luminance
from ..transforms.smoothing import local_linear, local_mean
from .survey import BLACK, Survey, fine_detail

_TONE_OCTAVES = (1 / 32, 1 / 16, 1 / 8, 1 / 4)  # Gaussian widths, as shares of the short side
_TINT_OCTAVES = (1 / 20, 1 / 10, 1 / 5)
_DETAIL_OCTAVES = (1 / 12, 1 / 6, 1 / 3)
_FALLOFF = 0.65  # of a surface's own variation, from one octave to the next
_STRONG_VARIATION = (0.04, 0.14)  # from here on it comes from large tiles or stones, and first grows
_MARGIN = 1.3
_WIDEST_PHOTO = 1.8  # times its height
_MOST_GAIN = 2.0  # this and the next two are logarithms
_CONTRAST_LIMITS = (-0.45, 0.5)
_SHARPNESS_LIMITS = (-0.3, 0.5)


def _reference_side(shape: Shape) -> float:
    """A narrow strip has features as wide as itself, which are no light."""
    return max(min(shape), max(shape) / _WIDEST_PHOTO)


def _mean(planes: Array, weight: Plane) -> Array:
    return (planes * weight).sum((-2, -1), keepdims=True) / weight.sum()


def _size(band: Planes, weight: Plane) -> Array:
    return np.sqrt(_mean(band**2, weight)) + np.float32(1e-6)


def _beyond(band: Planes, expected: Array, power: Array) -> Planes:
    """What is left of a band once the expected power, and a margin for chance, is taken as the surface's."""
    return band * (1 - np.minimum(_MARGIN * expected**2 / (power + np.float32(1e-12)), 1))


def _broad_excess(planes: Planes, weight: Plane, octaves: tuple[float, ...], tolerance: float) -> Planes:
    """The part of each plane that is more than `tolerance` times too strong for its scale."""
    sigmas = [share * _reference_side(weight.shape) for share in octaves]
    coarser = local_linear(planes, sigmas[0], weight)
    first = local_mean(planes, sigmas[0] / 2, weight) - coarser
    expected = _size(first, weight)
    falloff: Array | np.float32 = np.interp(expected, _STRONG_VARIATION, (_FALLOFF, 2 * _FALLOFF)).astype(
        np.float32
    )
    excess = np.zeros_like(planes)
    for sigma in sigmas[1:]:
        finer = coarser
        coarser = local_linear(planes, sigma, weight)
        band = finer - coarser
        expected = expected * falloff * np.float32(tolerance)
        # Veins and stains have edges, which light has not: more is expected around them.
        edges = np.sqrt(local_mean(first**2, sigma, weight)) / _size(first, weight)
        excess += _beyond(band, expected * np.maximum(edges, 1), local_mean(band**2, sigma, weight))
        expected = np.minimum(expected, _size(band, weight))
        falloff = np.float32(_FALLOFF)
    rest = coarser - _mean(coarser, weight)
    excess += _beyond(rest, expected * np.float32(0.8 * _FALLOFF * tolerance), _mean(rest**2, weight))
    return excess - _mean(excess, weight)


def _explained(planes: Planes, tone: Plane, weight: Plane) -> Planes:
    """The part of each plane that goes with the light, as the pale and flat look around a flash does."""
    slopes = _mean(planes * tone, weight) / (_mean(tone**2, weight) + np.float32(0.2**2))
    return slopes * tone


def mottle(survey: Survey) -> float:
    """How much tone varies at the finest scale at which light is sought."""
    tone = np.log(luminance(survey.colors) + BLACK)
    sigma = _TONE_OCTAVES[0] * _reference_side(survey.fine.shape)
    return float((local_mean(tone, sigma / 2) - local_mean(tone, sigma)).std())


def has_ramp(survey: Survey, weight: Plane) -> bool:
    """Whether a ramp or vignette is both visible and the main thing in the photo from afar."""
    tone = local_mean(np.log(luminance(survey.colors) + BLACK), survey.side / 70, weight)
    down, right = np.meshgrid(*(np.linspace(-1, 1, side) for side in tone.shape), indexing="ij")
    terms = [down, right, down * right, down**2 - (down**2).mean(), right**2 - (right**2).mean()]
    bowl = np.sum([term * (term * tone).sum() / ((term**2).sum() + 1e-9) for term in terms], 0)
    strength, share = bowl.std(), bowl.var() / (tone.var() + 1e-12)
    return bool((strength > 0.04 and share > 0.78) or (strength > 0.12 and share > 0.7))


@dataclass(frozen=True)
class Light:
    """For each cell of a survey."""

    mean: Array  # the photo's colour, which evening keeps
    usual: Planes  # what the light makes of that colour
    gain: Planes
    contrast: Plane  # a further gain on differences from the usual colour
    sharpening: Plane
    strength: float  # the root mean square logarithm of the gain

    @classmethod
    def estimate(cls, survey: Survey, weight: Plane, evenness: float) -> "Light":
        """`weight` is 0 off the surface. `evenness` runs from 0, no change, to 1, no broad variation left."""
        tolerance = 4 * (1 - evenness) ** 2
        logs = np.log(survey.colors + BLACK)
        grey = logs.mean(0, keepdims=True)
        tone = _broad_excess(grey, weight, _TONE_OCTAVES, tolerance)[0]

        contrast = np.log(survey.contrast + np.float32(0.002)) - tone
        sharpness = np.log((survey.fine + np.float32(0.001)) / (survey.contrast + np.float32(0.001)))
        others = np.array([contrast, sharpness, *(logs - grey)])
        others -= _mean(others, weight)
        explained = _explained(others, tone, weight)
        rest = others - explained
        unexplained = _broad_excess(rest[:2], weight, _DETAIL_OCTAVES, 1.6 * tolerance)
        contrast, sharpness = explained[:2] + unexplained
        tint = explained[2:] + _broad_excess(rest[2:], weight, _TINT_OCTAVES, tolerance)

        amount = np.float32(min(1, 2.5 * evenness))
        log_gain = np.clip(-amount * (tone + tint), -_MOST_GAIN, _MOST_GAIN)
        mean = _mean(survey.colors + BLACK, weight)
        gain = np.exp(log_gain)
        gain *= mean / _mean((survey.colors + BLACK) * gain, weight)
        contrast = np.exp(np.clip(-amount * contrast, *_CONTRAST_LIMITS))
        sharpening = np.exp(np.clip(-amount * sharpness, *_SHARPNESS_LIMITS)) - 1
        strength = float(np.sqrt(_mean(log_gain**2, weight).mean()))
        return cls(mean - BLACK, mean / gain - BLACK, gain, contrast, sharpening, strength)

    def removed(self, colors: Planes, cell: float) -> Planes:
        """The colours as under even light. `cell` is the side of a cell in these pixels."""
        fields = self.usual, self.gain, self.contrast, self.sharpening
        usual, gain, contrast, sharpening = (Enlarged(field, cell, colors.shape[1:]) for field in fields)
        grey = luminance(colors)
        detail = fine_detail(grey)
        low, high = min(0, colors.min()), colors.max()
        result = np.empty_like(colors)

        def relight_strip(rows: slice) -> None:
            level = usual.rows(rows)
            brightness = (np.maximum(grey[rows], 0) + BLACK) / (luminance(level) + BLACK)
            # Less contrast must not turn dark features grey.
            boost = contrast.rows(rows) - 1
            slope = gain.rows(rows) * (1 + np.maximum(boost, boost * np.minimum(brightness, 1) ** 2))
            if high <= 1:  # a camera compresses highlights, and a flash's veil leaves them alone
                slope = 1 + (slope - 1) / np.maximum(brightness, 1)
            difference = (colors[:, rows] + detail[rows] * sharpening.rows(rows) - level) * slope
            np.clip(difference + self.mean, low, max(1, high), out=result[:, rows])

        parallel_map(relight_strip, strips(grey.shape[0], 2 * grey.shape[1]))
        return result
