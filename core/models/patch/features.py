"""What pieces are compared by: colour and relief, how busy the picture is, and which way its lines run."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, Field, Plane, Planes
from ...parallel import strips
from ...transforms.areas import middle
from ...transforms.blocks import any_in_block, as_counts, block_mean, padded_block_mean
from ...transforms.cells import Joints
from ...transforms.color import ColorAxes, transform
from ...transforms.histogram import thinned, thinned_places
from ...transforms.smoothing import binomial_blur, broad_blur

SHAPES = slice(0, 3)  # the picture itself
DIRECTION = slice(4, 6)  # doubled, across the lines
CHARACTER = slice(6, 10)  # what a whole area is like, as its distance from the usual
JOINTS = 10  # how far a pixel lies in a crack, a joint or the gap between stones
JOINT_DEPTH = 0.6  # its value in a plain joint

_TONE_KEPT = 0.35  # of broad tone; stitching evens out a difference in it
_LIGHT_LINES = 0.6  # the skewness from which thin lines are light, as mortar is, and not shadows
_TONE_WIDTH = 13  # coarse pixels
_BUSY_WEIGHT, _DIRECTION_WEIGHT, _CHARACTER_WEIGHT = 0.6, 0.6, 0.07


def _structure(planes: Planes, axis: Array, factor: int) -> tuple[Plane, Field]:
    """The structure tensor's trace, and its doubled direction across the lines, with rows counted down.

    `axis` makes the picture grey.
    """
    height, width = planes.shape[1:]

    def products_in(strip: slice) -> Planes:
        top, bottom = strip.start * factor, min(strip.stop * factor, height)
        lead = transform(axis, planes[:, max(top - 1, 0) : bottom + 1])[0]
        padded = np.pad(lead, ((int(top == 0), int(bottom == height)), (1, 1)), "edge")
        right = padded[1:-1, 2:] - padded[1:-1, :-2]
        down = padded[2:, 1:-1] - padded[:-2, 1:-1]
        return padded_block_mean(np.array([right * right, down * down, right * down]), factor)

    products = np.concatenate(
        list(map(products_in, strips(-(-height // factor), width * factor // 2 + 1))), 1
    )
    xx, yy, xy = binomial_blur(binomial_blur(products), 2)
    return xx + yy, (xx - yy + 2j * xy).astype(np.complex64)


def _character(shapes: Planes, energy: Plane, tensor: Field) -> Planes:
    """Broad changes of roughness, grain and tint, in units of how much they vary by chance."""
    medium = shapes[0] - broad_blur(shapes[0], 2)
    pooled = broad_blur(np.array([energy, medium**2, np.abs(tensor), shapes[1]]), 3)
    fine, coarse, aligned = pooled[:3] + np.float32(1e-5)
    traits = np.array([0.5 * np.log(fine), 0.5 * np.log(coarse), aligned / fine, pooled[3]])
    broad = broad_blur(traits, 6)
    chance = (traits - broad).std((1, 2), keepdims=True) + np.float32(0.015)
    return (broad - np.median(broad, (1, 2), keepdims=True)) / chance


@dataclass(frozen=True)
class Describer:
    """Scaled so that the shapes of two unrelated places differ by about 1."""

    factor: int  # pixels of the photo for each coarse pixel
    axes: Array  # (3, channels)
    mean: Array  # (3, 1, 1)
    slope: float  # the usual steepness of the lead
    joint_sign: float  # -1 if its thin lines are dark; light ones hide a cut less, as they often glow
    joints: Joints | None = None  # if the photo shows stones that they part plainly

    @classmethod
    def learn(cls, planes: Planes, usable: Array, weights: Array, factor: int) -> "Describer":
        """`weights` say how much each channel counts."""
        pixels = planes.reshape(len(planes), 1, -1)
        places = thinned_places(usable, 1 << 15)
        sample = pixels[..., places]
        # On the coarse picture, so that a map with large shapes leads and one with fine grain does not.
        block = min(2 * factor, *usable.shape)
        is_known = block_mean(as_counts(usable, block), block) > 0.99
        known = thinned(block_mean(planes, block)[:, is_known], 1 << 15)
        basis = known[:, None] if known.shape[1] >= 64 else sample
        found = ColorAxes.learn(basis * weights[:, None, None]).axes[SHAPES] * weights
        spreads = transform(found, sample).std((1, 2)) + 1e-6
        # Tints are weak in most photos, yet the eye finds a change in them.
        found /= (spreads**0.4 * spreads[0] ** 0.6)[:, None]
        axes = np.zeros((SHAPES.stop, len(planes)), np.float32)
        axes[: len(found)] = found / (np.sqrt(2 * transform(found, sample).var((1, 2)).sum()) + 1e-3)
        shapes = transform(axes, sample)
        neighbours = [pixels.take(places + step, 2, mode="clip") for step in (2, 2 * planes.shape[2])]
        slope = np.sqrt(sum(np.mean((transform(axes[:1], near) - shapes[:1]) ** 2) for near in neighbours))
        lead = block_mean(transform(axes[:1], middle(planes, 200 * factor))[0], factor)
        is_surface = block_mean(middle(usable, 200 * factor).astype(np.float32), factor) > 0.99
        lines = (lead - binomial_blur(binomial_blur(lead))) * is_surface
        has_light_lines = (
            np.sum(lines**3) * np.sqrt(is_surface.sum()) > _LIGHT_LINES * np.sum(lines**2) ** 1.5
        )
        return cls(
            factor,
            axes,
            shapes.mean((1, 2), keepdims=True),
            float(slope) + 1e-3,
            0.45 if has_light_lines else -1,
        )

    def with_joints(self, planes: Planes, usable: Array) -> "Describer":
        components = transform(self.axes, padded_block_mean(planes, self.factor))
        return replace(self, joints=Joints.learn(components, ~any_in_block(~usable, self.factor)))

    def _jointness(self, shapes: Planes) -> Plane:
        if self.joints:
            return JOINT_DEPTH * self.joints.membership(shapes)
        return 0.5 * np.maximum(self.joint_sign * (shapes[0] - broad_blur(shapes[0], 2)), 0)

    def lead(self, planes: Array) -> Array:
        """The grey picture that shows the most."""
        return transform(self.axes[:1], planes)[0]

    def joint_grey(self, planes: Array) -> Array:
        """A grey picture in which the `joints` lie below the stones by 1 or more."""
        assert self.joints
        weights = self.joints.weights @ self.axes[: len(self.joints.weights)] / self.joints.threshold
        return transform(weights[None], planes)[0]

    def describe(self, planes: Planes) -> Planes:
        shapes = transform(self.axes, padded_block_mean(planes, self.factor)) - self.mean
        joints = self._jointness(shapes)
        shapes = 0.5 * (shapes + binomial_blur(shapes))
        energy, tensor = _structure(planes, self.axes[:1] / self.slope, self.factor)
        character = _CHARACTER_WEIGHT * _character(shapes, energy, tensor)
        shapes -= (1 - _TONE_KEPT) * broad_blur(shapes, _TONE_WIDTH)
        busy = _BUSY_WEIGHT * np.sqrt(np.sqrt(energy))
        direction = _DIRECTION_WEIGHT * tensor / (energy + np.float32(0.3))
        return np.array([*shapes, busy, direction.real, direction.imag, *character, joints], np.float32)
