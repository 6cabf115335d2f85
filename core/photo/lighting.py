"""A photo's light: finding it in the survey, and dividing it out.

The network does not draw the light itself, except for a first guess at its tone. It says, for each place and
scale of the survey, what share of the variation there is light. So a plain surface comes out exactly even,
and no colour appears that the photo does not hold.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Plane, Planes
from ..parallel import for_strips
from ..transforms.blocks import Enlarged
from ..transforms.color import BLACK, TO_TONE_AND_TINTS, luminance, transform
from ..transforms.smoothing import broad_blur, local_mean
from ..transforms.unet import logistic
from .survey import CELL_SIDE, CONTRAST, SHARPNESS, Survey

BAND_WIDTHS = (0.8, 1.6, 3.2, 6.4, 12.8, 25.6)  # cells; each band lies between one blur and the next
BROAD_BANDS = 4  # Tints, contrast and sharpness have light of their own only in the last few.

# These are the outputs of the network.
CHANCES = slice(0, 4)  # of each kind of stray, as logits
GUESS = slice(4, 5)  # at the light's tone
COUPLINGS = slice(5, 9)  # how the other planes go with that tone
TONE_GATES = slice(9, 16)  # for the detail below the first blur, and then for each band, as logits
OTHER_GATES = slice(16, 32)  # for each broad band of each other plane
OUTPUT_UNIT = 0.3  # the logarithm that an output of 1 stands for, in the guess and the couplings

FAINT_LIGHT = 0.012  # a root mean square logarithm; fainter light is left alone
FULL_LIGHT = 0.018  # With this much more, it is removed in full.
_OWN_SHARE = 0.1  # of the surface's own spread of tone, which light must exceed for each unit of doubt
_BLOTCH_BANDS = 4  # The broadest so many are removed whole at an evenness of 1.
_MOST_GAIN = 2.0  # as a logarithm; more would only raise noise
_MOST_CONTRAST = 0.8  # the same, for contrast and sharpness


def _centred(planes: Planes, weight: Plane) -> Planes:
    return planes - (planes * weight).sum((1, 2), keepdims=True) / weight.sum()


def _gated(planes: Planes, gates: Planes, widths: tuple[float, ...], weight: Plane) -> Planes:
    """Part planes into the bands between these blurs and the mean, and add up a share of each band."""
    planes = _centred(planes, weight)
    blurs = [local_mean(planes, width, weight) if width else planes for width in widths]
    bands = -np.diff(blurs, axis=0, append=np.float32(0))
    return (gates.reshape(bands.shape) * bands).sum(0)


def light_in(planes: Planes, outputs: Planes, weight: Plane, blotches: float = 0) -> Planes:
    """Return the part of a survey's planes that is light, with this share of the surface's own blotches."""
    tone_gates, other_gates = logistic(outputs[TONE_GATES]), logistic(outputs[OTHER_GATES])
    for broad in (tone_gates[-_BLOTCH_BANDS:], other_gates):
        broad += np.float32(blotches) * (1 - broad)
    guess = OUTPUT_UNIT * outputs[GUESS]
    tone = _centred(guess + _gated(planes[:1] - guess, tone_gates, (0, *BAND_WIDTHS), weight), weight)
    coupled = OUTPUT_UNIT * outputs[COUPLINGS].mean((1, 2), keepdims=True) * tone
    others = coupled + _gated(planes[1:] - coupled, other_gates, BAND_WIDTHS[-BROAD_BANDS:], weight)
    return _centred(np.concatenate([tone, others]), weight)


@dataclass(frozen=True)
class Light:
    """Its planes have a value for each cell of a survey."""

    mean: Array  # the photo's colour, which evening keeps
    gain: Planes
    contrast: Plane  # a further gain on differences from the mean
    sharpening: Plane

    @classmethod
    def estimate(
        cls, survey: Survey, outputs: Planes, weight: Plane, evenness: float, doubt: float
    ) -> "Light | None":
        """Return the light, unless it is too faint. With a `doubt` above 1, it must be plainer.

        `weight` is 0 off the surface. `evenness` runs from 0, no change, to 1, no broad variation left.
        """
        weight = weight + np.float32(1e-4)
        light = light_in(survey.planes, outputs, weight, max(0, 2 * evenness - 1))
        to_channels = np.linalg.inv(TO_TONE_AND_TINTS)
        logs = transform(to_channels, light[:3])
        strength = float(np.sqrt((logs**2 * weight).mean(0).sum() / weight.sum()))
        own_spread = float((survey.planes[0] - light[0]).std())
        least = FAINT_LIGHT * doubt + _OWN_SHARE * own_spread * (doubt - 1)
        plainness = min(1, (strength - least) / (FULL_LIGHT * doubt))
        amount = min(1, 2 * evenness) * max(plainness, 2 * evenness - 1, 0)
        if not amount:
            return None
        gain = np.exp(np.clip(-amount * logs, -_MOST_GAIN, _MOST_GAIN))
        colors = np.exp(transform(to_channels, survey.planes[:3])) * weight
        total = colors.sum((1, 2), keepdims=True)
        gain *= total / (colors * gain).sum((1, 2), keepdims=True)
        details = np.clip(-amount * light[[CONTRAST, SHARPNESS]], -_MOST_CONTRAST, _MOST_CONTRAST)
        return cls(total / weight.sum(), gain, np.exp(details[0]), np.exp(details[1]) - 1)

    def removed(self, colors: Planes) -> Planes:
        """Return the colours of the whole photo, at any size, as under even light."""
        shape, count = colors.shape[1:], len(colors)
        cell = shape[0] / self.contrast.shape[0], shape[1] / self.contrast.shape[1]
        fields = Enlarged(np.array([self.contrast, self.sharpening, *self.gain[:count]]), cell, shape)
        grey, mean = luminance(colors), self.mean[:count]
        detail = grey - broad_blur(grey, cell[0] / CELL_SIDE)
        low, high = min(0, colors.min()), max(1, colors.max())
        result = np.empty_like(colors)

        def relight_strip(rows: slice) -> None:
            field = fields.rows(rows)
            even = (colors[:, rows] + BLACK + detail[rows] * field[1]) * field[2:]
            # Less contrast must not turn dark features grey, nor more contrast turn them black.
            brightness = np.clip(luminance(even) / luminance(mean), 0, 1)
            even += (even - mean) * ((field[0] - 1) * brightness)
            np.clip(even - BLACK, low, high, out=result[:, rows])

        for_strips(relight_strip, shape[0], 2 * shape[1])
        return result
