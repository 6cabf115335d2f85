"""A small grey copy of a photo, with even contrast, on which its geometry is measured."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Field, Plane, Planes, Shape
from ...transforms.blocks import halved
from ...transforms.color import ColorAxes
from ...transforms.resizing import resize_lanczos
from ...transforms.smoothing import binomial_blur, broad_blur

_PIXELS = 400**2


def centred(shape: Shape) -> Field:
    """Each pixel's place, from the middle."""
    rows, columns = (np.arange(side, dtype=np.float32) - np.float32((side - 1) / 2) for side in shape)
    return columns + np.complex64(1j) * rows[:, None]


def dot(vector: complex, places: Field) -> Array:
    return np.float32(vector.real) * places.real + np.float32(vector.imag) * places.imag


def in_perspective(places: Field, tilt: complex) -> Field:
    """Where places on a surface are seen. Things grow toward `tilt`, and the middle keeps its size."""
    return places / np.maximum(1 - dot(tilt, places), np.float32(0.05))


def looked_up(plane: Array, places: Field) -> Array:
    """Bilinear, at places from the middle. The edges run on."""
    height, width = plane.shape
    rows = np.clip(places.imag + np.float32((height - 1) / 2), 0, height - 1.001)
    columns = np.clip(places.real + np.float32((width - 1) / 2), 0, width - 1.001)
    top, left = rows.astype(np.intp), columns.astype(np.intp)
    down, right = (rows - top).astype(np.float32), (columns - left).astype(np.float32)
    first, flat = top * width + left, plane.ravel()
    upper = flat.take(first) * (1 - right) + flat.take(first + 1) * right
    lower = flat.take(first + width) * (1 - right) + flat.take(first + width + 1) * right
    return upper + (lower - upper) * down


@dataclass(frozen=True)
class Sketch:
    detail: Plane  # 0 off the surface, and along the border
    weight: Plane  # 1 on the surface

    @classmethod
    def of(cls, colors: Planes, surface: Plane | None) -> "Sketch":
        """`surface` is 1 where the photo shows it, on a grid of any size."""
        zoom = min(1, np.sqrt(_PIXELS / colors[0].size))
        shape = tuple(max(2, round(side * zoom)) for side in colors.shape[1:])
        axes = ColorAxes.learn(colors[:, ::8, ::8] if zoom < 1 else colors)
        grey = resize_lanczos(axes.lead(colors)[None], shape)[0]
        weight = (
            np.ones(shape, np.float32) if surface is None else resize_lanczos(surface[None], shape)[0] > 0.7
        )
        weight = np.pad(weight[1:-1, 1:-1], 1).astype(np.float32)

        def local_mean(plane: Plane, share: float) -> Plane:
            sigma = share * min(shape)
            return broad_blur(plane * weight, sigma) / (broad_blur(weight, sigma) + np.float32(1e-4))

        detail = (grey - local_mean(grey, 1 / 14)) * weight
        power = local_mean(detail**2, 1 / 8)
        return cls(detail / np.sqrt(power + 0.05 * power.mean() + np.float32(1e-8)), weight)

    @property
    def shape(self) -> Shape:
        return self.detail.shape

    def at(self, places: Field) -> "Sketch":
        return Sketch(looked_up(self.detail, places), looked_up(self.weight, places))

    @property
    def halved(self) -> "Sketch":
        return Sketch(halved(binomial_blur(self.detail)), halved(self.weight))

    @property
    def middle(self) -> complex:
        """Of the surface."""
        return complex((centred(self.shape) * self.weight).sum() / self.weight.sum())
