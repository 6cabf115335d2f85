"""What blended frames lose and are given back: the clips' contrast at each scale, and their colours."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Plane, Planes
from ...transforms.fourier import periodic_component
from ...transforms.histogram import thinned
from ...transforms.palette import Palette
from ...transforms.rings import ring_power_of, with_ring_power

_MEASURED_FRAMES, _MEASURED_PIXELS = 12, 1 << 16


def _typical_power(clip: Array) -> Array:
    frames = clip.swapaxes(0, 1)[:: -(-clip.shape[1] // _MEASURED_FRAMES)]
    return np.mean([[ring_power_of(plane) for plane in frame] for frame in frames], 0)


def _with_power(plane: Plane, power: Array, tiles: bool) -> Plane:
    """Of a frame that does not tile, only the periodic part is filtered."""
    periodic = plane if tiles else periodic_component(plane)
    return plane - periodic + with_ring_power(periodic, power)


def flicker(clip: Array, frames: int, rng: np.random.Generator) -> Array:
    """(frames, channels) changes of the mean colour, as large and as quick as the clip's. They loop."""
    means = clip.mean((2, 3), dtype=np.float64).T
    # With its mirror image, so that a slow drift does not count as a jump.
    spectrum = np.fft.rfft(np.concatenate([means, means[::-1]]) - means.mean(0), axis=0).T
    own, wanted = np.fft.rfftfreq(2 * len(means)), np.fft.rfftfreq(frames)
    bins = np.abs(own[:, None] - wanted[1:]).argmin(1) + 1 if frames > 1 else np.zeros(len(own), int)
    power = np.bincount(bins, np.abs(spectrum.sum(0)) ** 2, len(wanted))
    series = np.fft.irfft(np.sqrt(power) * np.exp(2j * np.pi * rng.random(len(wanted))), frames)
    series = (series - series.mean()) / (series.std() + 1e-12)
    deviations = means - means.mean(0)
    brightness = deviations.sum(1) / (deviations.sum(1).std() + 1e-12)
    return np.outer(series, brightness @ deviations / len(means)).astype(np.float32)


def with_flicker(frame: Planes, change: Array) -> Planes:
    """The middle tones take it, so that black and the brightest colour stay."""
    low, high = frame.min((1, 2), keepdims=True), frame.max((1, 2), keepdims=True)
    share = (frame - low) * (high - frame)
    return frame + share * change[:, None, None] / (share.mean((1, 2), keepdims=True) + np.float32(1e-9))


@dataclass(frozen=True)
class ClipStatistics:
    weights: Sequence[float]
    powers: Array  # (channels, rings)
    palettes: list[Palette]
    colors: Planes  # a row of pixels from all clips

    @classmethod
    def learn(cls, clips: Sequence[Array], weights: Sequence[float]) -> "ClipStatistics":
        colors = [thinned(clip.reshape(len(clip), 1, -1), _MEASURED_PIXELS) for clip in clips]
        powers = np.average([_typical_power(clip) for clip in clips], 0, weights)
        return cls(weights, powers, list(map(Palette.learn, colors)), np.concatenate(colors, 2))

    def impose(self, frame: Planes, tiles: bool) -> Planes:
        pairs = zip(frame, self.powers, strict=True)
        frame = np.array([_with_power(plane, power, tiles) for plane, power in pairs])
        colored = zip(self.weights, self.palettes, strict=True)
        return np.sum([np.float32(weight) * palette.impose(frame) for weight, palette in colored], 0)
