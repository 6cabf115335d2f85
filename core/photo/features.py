"""What a photo is like at each coarse pixel: its colours, busyness, direction and joints."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, Field, Plane, Planes
from ..parallel import strips
from ..transforms.areas import middle
from ..transforms.blocks import any_in_block, as_counts, block_mean, padded_block_mean
from ..transforms.color import ColorAxes, transform
from ..transforms.histogram import thinned, thinned_places
from ..transforms.smoothing import binomial_blur, broad_blur
from .cells import Joints

# These are the channels of a description.
SHAPES = slice(0, 3)  # the principal components of the picture itself
BUSYNESS = 3  # how much fine detail there is
DIRECTION = slice(4, 6)  # the doubled direction across the lines, as long as they are clear
JOINTS = 6  # 1 in a crack, a joint or the gap between stones

CHANCE_DISTANCE = 10  # Areas of an even texture lie up to this far from the usual.
_SAMPLES = 1 << 15
_TINT_BOOST = 0.4  # Tints are divided by this power of their spread, since the eye finds even a weak change.
_LIGHT_LINES = 0.6  # From this skewness on, thin lines are light, as mortar is, and not shadows.
_LIGHT_JOINT = 0.45  # Light lines hide a cut less, as they often glow.
_DARK_JOINT = -1
_LINE_GAIN = 0.83  # makes a thin line of usual contrast count as much as a plain joint
_TONE_WIDTH = 13  # coarse pixels, from which a change is broad tone
_AREA_WIDTH = 6  # coarse pixels that are judged together
_FAINT_ENERGY = np.float32(0.3)  # of the usual; the direction of fainter lines counts less
_LEAST_CHANCE = np.float32(0.015)  # keeps the distances on a plain surface finite


def _structure_tensor(planes: Planes, to_grey: Array, factor: int) -> tuple[Plane, Field]:
    """Return the tensor's trace, and its doubled direction across the lines with rows counted down."""
    height, width = planes.shape[1:]

    def products_in(strip: slice) -> Planes:
        top, bottom = strip.start * factor, min(strip.stop * factor, height)
        grey = transform(to_grey, planes[:, max(top - 1, 0) : bottom + 1])[0]
        padded = np.pad(grey, ((int(top == 0), int(bottom == height)), (1, 1)), "edge")
        right = padded[1:-1, 2:] - padded[1:-1, :-2]
        down = padded[2:, 1:-1] - padded[:-2, 1:-1]
        return padded_block_mean(np.array([right * right, down * down, right * down]), factor)

    parts = strips(-(-height // factor), width * factor // 2 + 1)
    products = np.concatenate([products_in(strip) for strip in parts], 1)
    xx, yy, xy = binomial_blur(binomial_blur(products), 2)
    return xx + yy, (xx - yy + 2j * xy).astype(np.complex64)


def distance_from_usual(described: Planes, tint: Plane, usable: Array) -> Plane:
    """Return how far each area's contrast, grain and tint are from those that half of all areas share.

    The distance is squared, and in units of how much each of these varies by chance.
    """
    medium, grain = described[0] - broad_blur(described[0], 2), np.hypot(*described[DIRECTION])
    traits = broad_blur(np.array([described[BUSYNESS] ** 4, medium**2, grain, tint]), _AREA_WIDTH / 2)
    traits[:2] = 0.5 * np.log(traits[:2] + np.float32(1e-5))
    broad, weight = broad_blur(traits, _AREA_WIDTH), usable.astype(np.float32)
    broad /= (traits - broad).std((1, 2), keepdims=True) + _LEAST_CHANCE
    pooled = broad_blur(broad * weight, _AREA_WIDTH) / (broad_blur(weight, _AREA_WIDTH) + np.float32(1e-6))
    samples = thinned(pooled[:, usable], 200)
    usual = samples[:, np.median(((samples[:, None] - samples[:, :, None]) ** 2).sum(0), 1).argmin()]
    return ((pooled - usual[:, None, None]) ** 2).sum(0)


def blotchiness(shapes: Planes) -> Plane:
    """Return the local variance of features that are a few coarse pixels wide."""
    return broad_blur((broad_blur(shapes, 1) ** 2).sum(0), _AREA_WIDTH / 2)


def _color_axes(planes: Planes, usable: Array, sample: Planes, weights: Array, factor: int) -> Array:
    """Return three principal axes, scaled so that two unrelated places differ by about 1."""
    # They are found on a coarse picture, so that a map with large shapes leads, and not one with fine grain.
    block = min(2 * factor, *usable.shape)
    is_known = block_mean(as_counts(usable, block), block) > 0.99
    known = thinned(block_mean(planes, block)[:, is_known], _SAMPLES)
    pixels = known[:, None] if known.shape[1] >= 64 else sample
    found = ColorAxes.learn(pixels * weights[:, None, None]).axes[SHAPES] * weights
    spreads = transform(found, sample).std((1, 2)) + 1e-6
    found /= (spreads**_TINT_BOOST * spreads[0] ** (1 - _TINT_BOOST))[:, None]
    axes = np.zeros((SHAPES.stop, len(planes)), np.float32)
    axes[: len(found)] = found / (np.sqrt(2 * transform(found, sample).var((1, 2)).sum()) + 1e-3)
    return axes


def _has_light_lines(planes: Planes, usable: Array, to_grey: Array, factor: int) -> bool:
    grey = block_mean(transform(to_grey, middle(planes, 200 * factor))[0], factor)
    is_surface = block_mean(middle(usable, 200 * factor).astype(np.float32), factor) > 0.99
    lines = (grey - binomial_blur(binomial_blur(grey))) * is_surface
    return bool(np.sum(lines**3) * np.sqrt(is_surface.sum()) > _LIGHT_LINES * np.sum(lines**2) ** 1.5)


@dataclass(frozen=True)
class Describer:
    """It describes a photo, and any picture that is made of that photo, in the same terms."""

    factor: int  # pixels of the photo for each coarse pixel
    axes: Array  # (3, channels)
    mean: Array  # (3, 1, 1)
    slope: float  # the usual steepness of the lead
    line_sign: float  # turns the lead into a picture in which thin lines stand high
    joints: Joints | None = None  # if the photo shows stones that they part plainly

    @classmethod
    def learn(cls, planes: Planes, usable: Array, factor: int, weights: Array | None = None) -> "Describer":
        """Learn from the usable pixels. `weights` say how much each channel counts."""
        weights = np.ones(len(planes), np.float32) if weights is None else weights
        pixels, chosen = planes.reshape(len(planes), 1, -1), thinned_places(usable, _SAMPLES)
        sample = pixels[..., chosen]
        axes = _color_axes(planes, usable, sample, weights, factor)
        shapes = transform(axes, sample)
        neighbours = [pixels.take(chosen + step, 2, mode="clip") for step in (2, 2 * planes.shape[2])]
        slope = np.sqrt(sum(np.mean((transform(axes[:1], near) - shapes[:1]) ** 2) for near in neighbours))
        line_sign = _LIGHT_JOINT if _has_light_lines(planes, usable, axes[:1], factor) else _DARK_JOINT
        return cls(factor, axes, shapes.mean((1, 2), keepdims=True), float(slope) + 1e-3, line_sign)

    def with_joints(self, planes: Planes, usable: Array) -> "Describer":
        components = transform(self.axes, padded_block_mean(planes, self.factor))
        return replace(self, joints=Joints.learn(components, ~any_in_block(~usable, self.factor)))

    def lead(self, planes: Array) -> Array:
        """Return the grey picture that shows the most."""
        return transform(self.axes[:1], planes)[0]

    def joint_grey(self, planes: Array) -> Array:
        """Return a grey picture in which joints stand above their stones, by 1 or more if they are plain."""
        if not self.joints:
            return self.line_sign * self.lead(planes)
        weights = self.joints.weights @ self.axes[: len(self.joints.weights)] / -self.joints.threshold
        return transform(weights[None], planes)[0]

    def shapes(self, planes: Planes) -> Planes:
        return transform(self.axes, padded_block_mean(planes, self.factor)) - self.mean

    def describe(self, planes: Planes, broad_tone: float) -> Planes:
        """Return all features of a picture. Its shapes keep the share `broad_tone` of their broad changes."""
        shapes = self.shapes(planes)
        if self.joints:
            joints = self.joints.membership(shapes)
        else:
            joints = _LINE_GAIN * np.maximum(self.line_sign * (shapes[0] - broad_blur(shapes[0], 2)), 0)
        shapes = 0.5 * (shapes + binomial_blur(shapes))
        energy, tensor = _structure_tensor(planes, self.axes[:1] / self.slope, self.factor)
        shapes -= (1 - broad_tone) * broad_blur(shapes, _TONE_WIDTH)
        busyness, direction = np.sqrt(np.sqrt(energy)), tensor / (energy + _FAINT_ENERGY)
        return np.array([*shapes, busyness, direction.real, direction.imag, joints], np.float32)
