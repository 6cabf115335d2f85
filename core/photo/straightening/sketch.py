"""A small copy of a photo's detail and joints, on which its geometry is measured."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Field, Plane, Planes, Shape
from ...transforms.blocks import between, halved
from ...transforms.color import ColorAxes
from ...transforms.points import at_pixels
from ...transforms.resizing import resize_lanczos
from ...transforms.smoothing import binomial_blur, broad_blur

DETAIL, JOINTS = 0, 1  # its planes
JOINT_GAIN = 3  # This gives plain joints about the variance of the detail, which is 1.
SMALLEST_SIDE = 48  # pixels; less holds too few repeats of the shortest that is sought
_TONE_SHARE = 1 / 14  # of the short side; broader changes are left out
_CONTRAST_SHARE = 1 / 8  # of the short side, over which the contrast is evened
_LEAST_POWER = 0.05  # of the mean, so that a blank area is not raised to full contrast


def centred(shape: Shape) -> Field:
    """Return each pixel's place, from the middle."""
    rows, columns = (np.arange(side, dtype=np.float32) - np.float32((side - 1) / 2) for side in shape)
    return columns + np.complex64(1j) * rows[:, None]


def dot(vector: complex | Field, places: Field) -> Array:
    return (np.conj(vector).astype(np.complex64) * places).real


def looked_up(planes: Planes, places: Field) -> Array:
    """Interpolate linearly at places from the middle. The edges run on."""
    height, width = planes.shape[1:]
    rows = np.clip(places.imag + np.float32((height - 1) / 2), 0, height - 1.001)
    columns = np.clip(places.real + np.float32((width - 1) / 2), 0, width - 1.001)
    top, left = rows.astype(np.intp), columns.astype(np.intp)
    down, right = (rows - top).astype(np.float32), (columns - left).astype(np.float32)
    first = top * width + left
    upper = between(at_pixels(planes, first), at_pixels(planes, first + 1), right)
    lower = between(at_pixels(planes, first + width), at_pixels(planes, first + width + 1), right)
    return between(upper, lower, down)


@dataclass(frozen=True)
class Sketch:
    planes: Planes  # They have no mean, and are 0 off the surface.
    weight: Plane  # 1 on the surface, and 0 along the border
    joint_share: float  # the mean that was taken off the joints

    @classmethod
    def of(cls, small: Planes, joints: Plane, surface: Plane | None) -> "Sketch":
        """The colours have their `searched_shape`. `surface` is 1 where they show it, at any size."""
        grey, shape = ColorAxes.learn(small[:, ::3, ::3]).lead(small), small.shape[1:]
        is_seen = np.ones(shape, bool) if surface is None else resize_lanczos(surface[None], shape)[0] > 0.5
        weight = np.pad(is_seen[1:-1, 1:-1], 1).astype(np.float32)

        def local_mean(plane: Plane, share: float) -> Plane:
            sums, counts = broad_blur(np.array([plane * weight, weight]), share * min(shape))
            return sums / (counts + np.float32(1e-4))

        detail = (grey - local_mean(grey, _TONE_SHARE)) * weight
        power = local_mean(detail**2, _CONTRAST_SHARE)
        detail /= np.sqrt(power + _LEAST_POWER * power.mean() + np.float32(1e-8))
        joints = joints * weight
        share = float(joints.sum() / (weight.sum() + 1))
        return cls(np.array([detail, JOINT_GAIN * (joints - share * weight)], np.float32), weight, share)

    @property
    def shape(self) -> Shape:
        return self.weight.shape

    @property
    def variances(self) -> Array:
        return (self.planes**2).sum((1, 2)) / (self.weight.sum() + 1)

    @property
    def joints(self) -> Plane:
        """The chance of a joint at each pixel of the surface."""
        return self.planes[JOINTS] / JOINT_GAIN + self.joint_share * self.weight

    def at(self, places: Field) -> "Sketch":
        seen = looked_up(np.concatenate([self.planes, [self.weight]]), places)
        return Sketch(seen[:-1], seen[-1], self.joint_share)

    @property
    def blurred(self) -> "Sketch":
        return Sketch(binomial_blur(self.planes), self.weight, self.joint_share)

    @property
    def halved(self) -> "Sketch":
        """An odd last row or column is dropped, which moves the middle by a quarter of a pixel."""
        even = tuple(slice(side - side % 2) for side in self.shape)
        return Sketch(halved(self.blurred.planes[:, *even]), halved(self.weight[even]), self.joint_share)
