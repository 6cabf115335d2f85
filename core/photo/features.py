"""What a photo is like at each coarse pixel: its colours, busyness, direction and joints."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Field, Plane, Planes
from ..parallel import strips
from ..transforms.blocks import as_counts, block_mean, enlarged, padded_block_mean
from ..transforms.color import ColorAxes, transform
from ..transforms.histogram import ramp, thinned, thinned_places
from ..transforms.points import at_pixels
from ..transforms.resizing import resize_lanczos
from ..transforms.smoothing import binomial_blur, broad_blur
from .photo import Photo

# These are the channels of a description.
SHAPES = slice(0, 3)  # the principal components of the picture itself
BUSYNESS = 3  # how much fine detail there is
DIRECTION = slice(4, 6)  # the doubled direction across the lines, as long as they are clear
JOINTS = 6  # 1 in a crack, a joint or the gap between stones

CHANCE_DISTANCE = 10  # Areas of an even texture lie up to this far from the usual.
_SAMPLES = 1 << 15
_TINT_BOOST = 0.4  # Tints are divided by this power of their spread, since the eye finds even a weak change.
_JOINT_CHANCES = (0.1, 0.7)  # A thin joint fills only part of a coarse pixel, so this counts as all of it.
_MOST_JOINT_SPREAD = 0.7  # of the grey picture of joints, in which faint ones would drown in noise
_PLAIN_JOINTS = 0.15  # the spread of their chances; with less, that picture is fainter still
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


def _joint_axis(planes: Planes, usable: Array, joints: Plane) -> Array:
    """Return the mix of channels in which joints stand out most, and by 1 (Fisher's discriminant)."""
    small = resize_lanczos(planes, joints.shape)
    is_usable = resize_lanczos(usable[None].astype(np.float32), joints.shape)[0] > 0.5
    chosen = thinned_places(is_usable if is_usable.any() else ~is_usable, _SAMPLES)
    detail, weight = at_pixels(small - broad_blur(small, _AREA_WIDTH), chosen), joints.take(chosen) ** 2
    shares = weight / (weight.sum() + 1e-9) - (1 - weight) / ((1 - weight).sum() + 1e-9)
    contrast = np.einsum("cn,n->c", detail, shares)
    covariance = np.einsum("cn,dn->cd", detail, detail) / len(chosen)
    axis = np.linalg.solve(covariance + np.eye(len(planes)) * (0.02 * covariance.trace() + 1e-9), contrast)
    most_spread = _MOST_JOINT_SPREAD * min(1, float(joints.std()) / _PLAIN_JOINTS) + 1e-9
    return axis / max(axis @ contrast, np.sqrt(axis @ covariance @ axis) / most_spread, 1e-9)


@dataclass(frozen=True)
class Describer:
    """It describes a photo, and any picture that is made of that photo, in the same terms."""

    factor: int  # pixels of the photo for each coarse pixel
    axes: Array  # (3, channels)
    mean: Array  # (3, 1, 1)
    slope: float  # the usual steepness of the lead
    joint_axis: Array

    @classmethod
    def learn(cls, photo: Photo, factor: int) -> "Describer":
        planes = photo.planes
        pixels, chosen = planes.reshape(len(planes), 1, -1), thinned_places(photo.usable, _SAMPLES)
        sample = pixels[..., chosen]
        axes = _color_axes(planes, photo.usable, sample, photo.weights, factor)
        shapes = transform(axes, sample)
        neighbours = [pixels.take(chosen + step, 2, mode="clip") for step in (2, 2 * planes.shape[2])]
        slope = np.sqrt(sum(np.mean((transform(axes[:1], near) - shapes[:1]) ** 2) for near in neighbours))
        joint_axis = _joint_axis(photo.colors_in(planes), photo.usable, photo.joints)
        return cls(factor, axes, shapes.mean((1, 2), keepdims=True), float(slope) + 1e-3, joint_axis)

    def lead(self, planes: Array) -> Array:
        """Return the grey picture that shows the most."""
        return transform(self.axes[:1], planes)[0]

    def joint_grey(self, planes: Array) -> Array:
        """Return a grey picture in which joints stand above their stones, by 1 if they are plain."""
        return transform(self.joint_axis[None], planes[: len(self.joint_axis)])[0]

    def shapes(self, planes: Planes) -> Planes:
        return transform(self.axes, padded_block_mean(planes, self.factor)) - self.mean

    def describe(self, planes: Planes, joints: Plane | None, broad_tone: float) -> Planes:
        """Return all features of a picture, given its joints at any size.

        Its shapes keep the share `broad_tone` of their broad changes.
        """
        shapes = self.shapes(planes)
        if joints is not None:  # Two samples each way stand for a coarse pixel.
            down, across = np.divide(planes.shape[1:], joints.shape) * 2 / self.factor
            joints = block_mean(enlarged(joints, (down, across), tuple(2 * np.array(shapes.shape[1:]))), 2)
        coarse_joints = 0 * shapes[0] if joints is None else ramp(joints, *_JOINT_CHANCES)
        shapes = 0.5 * (shapes + binomial_blur(shapes))
        energy, tensor = _structure_tensor(planes, self.axes[:1] / self.slope, self.factor)
        shapes -= (1 - broad_tone) * broad_blur(shapes, _TONE_WIDTH)
        busyness, direction = np.sqrt(np.sqrt(energy)), tensor / (energy + _FAINT_ENERGY)
        return np.array([*shapes, busyness, direction.real, direction.imag, coarse_joints], np.float32)
