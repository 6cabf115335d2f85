"""Resizing to any shape. For whole factors, see `blocks`.

| Function          | For                                        | Stays in place     |
|-------------------|--------------------------------------------|--------------------|
| `resize_lanczos`  | Photos                                     | The middle         |
| `resize_linear`   | Smooth periodic fields, enlarged           | The top left pixel |
| `resize_averaged` | The same, where they may also shrink       | The top left pixel |
| `resize_fourier`  | Periodic pictures, with all their detail   | The top left pixel |
| `resize_spectrum` | The spectrum of a periodic picture         | The top left pixel |
"""

import numpy as np

from ..arrays import Array, Field, Planes, Shape
from ..parallel import LARGE_PLANE, for_strips, parallel_map, strips
from .blocks import between, block_mean
from .fourier import plane_of, spectrum_of

_LOBES = 3
_ALL = slice(None)


def _taps(old: int, new: int, span: float, wraps: bool) -> tuple[Array, Array]:
    """Indices and weights, (taps, new), for `new` pixels that cover the first `span` of `old`."""
    step = span / new
    width = max(1.0, step)
    centres = (np.arange(new) + 0.5) * step - 0.5
    first = np.ceil(centres - _LOBES * width).astype(np.intp)
    indices = first + np.arange(int(np.ceil(2 * _LOBES * width)))[:, None]
    distances = (indices - centres) / width
    weights = np.sinc(distances) * np.sinc(distances / _LOBES) * (np.abs(distances) < _LOBES)
    indices = indices % old if wraps else np.clip(indices, 0, old - 1)
    return indices, (weights / weights.sum(0)).astype(np.float32)


def _scaled_rows(plane: Array, indices: Array, weights: Array) -> Array:
    """Transposed, so that a second call scales the other axis."""
    result = np.empty((plane.shape[1], indices.shape[1]), np.float32)
    for rows in strips(indices.shape[1], plane.shape[1]):
        result[:, rows] = np.einsum("trx,tr->rx", plane.take(indices[:, rows], 0), weights[:, rows]).T
    return result


def resize_lanczos(planes: Planes, shape: Shape, wraps: tuple[bool, bool] = (False, False)) -> Planes:
    """Within the planes' own range of values. Along an axis that `wraps`, a picture keeps tiling."""
    old = planes.shape[1:]
    if old == tuple(shape):
        return planes
    # Block means do most of a large reduction, at a fraction of the cost.
    factor = max(1, int(min(old[0] / shape[0], old[1] / shape[1]) / 1.5))
    while any(wrap and length % factor for wrap, length in zip(wraps, old, strict=True)):
        factor -= 1
    taps = [_taps(old[axis] // factor, shape[axis], old[axis] / factor, wraps[axis]) for axis in (0, 1)]

    def scale(plane: Array) -> Array:
        reduced = block_mean(plane, factor) if factor > 1 else plane
        result = _scaled_rows(_scaled_rows(reduced, *taps[0]), *taps[1])
        return np.clip(result, plane.min(), plane.max(), out=result)

    return np.array(parallel_map(scale, planes))


def finest_part(planes: Planes, coarse: Shape, wraps: tuple[bool, bool]) -> Planes:
    """Return what a picture loses when it is shrunk to this shape and enlarged again."""
    return planes - resize_lanczos(resize_lanczos(planes, coarse, wraps), planes.shape[1:], wraps)


def _linear_axis(values: Array, count: int, axis: int, part: slice = _ALL) -> Array:
    old = values.shape[axis]
    if old == count and part == _ALL:
        return values
    position = np.arange(count)[part] * (old / count)
    before = position.astype(np.intp)
    fraction = (position - before).astype(np.float32).reshape((-1,) + (1,) * (-1 - axis))
    return between(values.take(before, axis), values.take((before + 1) % old, axis), fraction)


def resize_linear(planes: Array, shape: Shape) -> Array:
    """Bilinear resizing for smooth fields. The top left pixel stays in place, as in the pyramid."""
    wide = _linear_axis(planes, shape[1], -1)
    if wide.shape[-2] == shape[0] or shape[0] * shape[1] < LARGE_PLANE:
        return _linear_axis(wide, shape[0], -2)
    result = np.empty((*planes.shape[:-2], *shape), planes.dtype)

    def fill(rows: slice) -> None:
        result[..., rows, :] = _linear_axis(wide, shape[0], -2, rows)

    for_strips(fill, *shape)
    return result


def resize_averaged(field: Field, shape: Shape) -> Field:
    """A field on another grid, averaged first where that grid is coarser."""
    while min(old / new for old, new in zip(field.shape, shape, strict=True)) > 1.5:
        for axis in (0, 1):
            field = (np.roll(field, 1, axis) + np.roll(field, -1, axis)) * np.float32(0.25) + field / 2
        field = resize_linear(field, tuple(-(-side // 2) for side in field.shape))
    return resize_linear(field, shape)


def resize_spectrum(spectrum: Array, old: Shape, new: Shape) -> Array:
    """Crop or pad a spectrum to another grid, keeping what lies below both Nyquist limits."""
    rows, columns = ((min(a, b) + 1) // 2 for a, b in zip(old, new, strict=True))
    moved = np.zeros((*spectrum.shape[:-2], new[0], new[1] // 2 + 1), spectrum.dtype)
    moved[..., :rows, :columns] = spectrum[..., :rows, :columns]
    if rows > 1:
        moved[..., 1 - rows :, :columns] = spectrum[..., 1 - rows :, :columns]
    return moved


def resize_fourier(planes: Array, shape: Shape) -> Array:
    """Band-limited resizing of a periodic picture. The top left pixel stays in place."""
    if planes.shape[-2:] == shape:
        return planes
    return plane_of(resize_spectrum(spectrum_of(planes), planes.shape[-2:], shape), shape)
