"""Parting a picture into broad light and detail, so that pieces from any part of it can meet."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, Plane, Planes, Shape
from ...transforms.areas import spread
from ...transforms.blocks import enlarged, padded_block_mean
from ...transforms.fourier import blur
from ...transforms.histogram import thinned_places
from ...transforms.resizing import resize_linear
from ...transforms.smoothing import local_linear
from .source import Photo, Source

_MOST_BLOCKS = 96
_CONTRAST_LIMIT = 0.7  # as a logarithm
_STRONG = 0.3  # of the variance
_BLACK = np.float32(0.05)


def _smooth(planes: Planes, known: Array, sigma: float, fits: int = 1) -> Planes:
    """It runs level across the pixels that are not `known`. Each further fit follows a peak more closely."""
    block = max(1, int(sigma / 2.5), max(known.shape) // _MOST_BLOCKS)
    weight = padded_block_mean(known.astype(np.float32), block)
    means = padded_block_mean(planes if known.all() else planes * known, block) / np.maximum(
        weight, np.float32(1e-6)
    )
    smooth = np.zeros_like(means)
    for _ in range(fits):
        smooth += local_linear(means - smooth, max(1.0, sigma / block), weight)
    return enlarged(spread(smooth, np.minimum(1.5 * weight, 1)), block, known.shape)


def _relative(sizes: Plane, known: Array) -> Plane:
    """In place."""
    limit = np.float32(np.exp(_CONTRAST_LIMIT))
    sizes /= np.float32(max(float(sizes.take(thinned_places(known, 1 << 16)).mean()), 1e-6))
    return np.clip(sizes, 1 / limit, limit, out=sizes)


@dataclass(frozen=True)
class Tone:
    """A picture is `mean + detail`, and its first `lit` channels are `mean + contrast * detail`."""

    mean: Planes
    contrast: Plane
    lit: int

    @classmethod
    def none(cls) -> "Tone":
        return cls(np.zeros((1, 1, 1), np.float32), np.ones((1, 1), np.float32), 0)

    @classmethod
    def of_shading(cls, photo: Photo, sigma: float) -> "Tone":
        """Contrast goes with brightness, as under a ramp or a vignette."""
        mean = _smooth(photo.planes, photo.usable, sigma)
        return cls(mean, _relative(mean[: max(1, photo.lit)].mean(0) + _BLACK, photo.usable), photo.lit)

    @classmethod
    def if_strong(cls, photo: Photo) -> "Tone | None":
        """The shading of a photo whose light was kept, if it makes much of the photo's contrast."""
        step = max(1, min(photo.usable.shape) // 48)
        sample = replace(photo, planes=photo.planes[:1, ::step, ::step], usable=photo.usable[::step, ::step])
        if photo.is_crisp or not photo.lit or min(sample.usable.shape) < 40 or not sample.usable.any():
            return None
        broad = _smooth(sample.planes, sample.usable, min(sample.usable.shape) / 5)
        is_strong = broad[0, sample.usable].var() > _STRONG * sample.planes[0, sample.usable].var() + 1e-8
        return cls.of_shading(photo, min(photo.usable.shape) / 5) if is_strong else None

    @classmethod
    def around_holes(cls, photo: Photo, known: Array, sigma: float) -> "Tone":
        """Contrast is measured, since a hole often stands for glare, whose halo is bright but flat."""
        mean = _smooth(photo.planes, known, sigma, 2)
        sizes = _smooth(np.abs(photo.planes[:1] - mean[:1]), known, sigma)[0]
        return cls(mean, _relative(sizes + np.float32(0.004), known), photo.lit)

    def rearranged(self, source: Source, origins: Array, shape: Shape) -> "Tone":
        """One smooth tone for a tile, from that at each coarse pixel's origin."""
        rows, columns = np.divmod(origins, source.usable.shape[1])
        taken = np.concatenate([self.mean, [self.contrast]])[:, rows * source.factor, columns * source.factor]
        smooth = resize_linear(np.array([blur(plane, min(source.extent) / 12) for plane in taken]), shape)
        return Tone(smooth[:-1], smooth[-1], self.lit)

    def removed(self, planes: Planes) -> Planes:
        detail = planes - self.mean
        detail[: self.lit] /= self.contrast
        return detail

    def restore(self, detail: Planes) -> Planes:
        """In place."""
        detail[: self.lit] *= self.contrast
        detail += self.mean
        return detail
