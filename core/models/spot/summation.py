"""Discrete spot noise (algorithm 1), by adding up spots or by FFT. Both give the same picture."""

from collections.abc import Iterable
from itertools import product

import numpy as np

from ...arrays import Array, Plane, Planes, Shape
from ...parallel import parallel_map
from ...transforms.fourier import plane_of, spectrum_of
from .impacts import Impacts, Window

_PIECE = 512

# Nanoseconds. Only their ratios matter.
_PER_IMPACT, _PER_SPOT_VALUE, _PER_FFT_VALUE = 1200, 0.35, 7


def direct_is_faster(kernel: Array, intensity: float) -> bool:
    direct = intensity * (_PER_IMPACT + _PER_SPOT_VALUE * kernel.size)
    return 0 < direct < _PER_FFT_VALUE * (1 + kernel.shape[2])


def add_spots(spots: Iterable[tuple[int, int, Array]], shape: Shape, reach: int, channels: int) -> Array:
    """Spots by their top left corners, on a canvas with `reach` more rows and columns for their overhang."""
    canvas = np.zeros((shape[0] + reach, shape[1] + reach, channels), np.float32)
    for row, column, spot in spots:
        canvas[row : row + len(spot), column : column + len(spot)] += spot
    return canvas


def folded(canvas: Array, shape: Shape) -> Planes:
    """Wrap the overhang around the torus."""
    height, width = shape
    result = np.zeros((canvas.shape[2], height, width), np.float32)
    for top, left in product(range(0, canvas.shape[0], height), range(0, canvas.shape[1], width)):
        piece = canvas[top : top + height, left : left + width].transpose(2, 0, 1)
        result[:, : piece.shape[1], : piece.shape[2]] += piece
    return result


def _convolved(noise: Plane, kernel: Array) -> Planes:
    """Where the kernel lies wholly on the noise, piece by piece so that each transform stays in cache."""
    reach = len(kernel) - 1
    side = max(_PIECE, 1 << (4 * reach).bit_length())
    grid = tuple(min(side, 1 << (length - 1).bit_length()) for length in noise.shape)
    height, width = noise.shape[0] - reach, noise.shape[1] - reach
    result = np.empty((kernel.shape[2], height, width), np.float32)

    def spectrum(plane: Plane) -> Array:
        return spectrum_of(np.pad(plane, [(0, n - m) for n, m in zip(grid, plane.shape, strict=True)]))

    gains = [spectrum(plane) * np.float32(grid[0] * grid[1]) for plane in kernel.transpose(2, 0, 1)]

    def fill(corner: tuple[int, int]) -> None:
        top, left = corner
        piece = noise[top : top + grid[0], left : left + grid[1]]
        transformed = spectrum(piece)
        for plane, gain in zip(result, gains, strict=True):
            valid = plane_of(transformed * gain, grid)[reach : piece.shape[0], reach : piece.shape[1]]
            plane[top : top + valid.shape[0], left : left + valid.shape[1]] = valid

    parallel_map(fill, product(range(0, height, grid[0] - reach), range(0, width, grid[1] - reach)))
    return result


def spot_noise(kernel: Array, impacts: Impacts, window: Window, periodic: bool, direct: bool) -> Planes:
    """Noise of mean 0. If `periodic`, spots wrap around the window; if not, they come in from outside it.

    A tile is centred on its own count of impacts, so that chance cannot shift its colour.
    """
    reach, shape = len(kernel) - 1, (window.height, window.width)
    if not periodic:
        window = Window(window.top - reach, window.left - reach, window.height + reach, window.width + reach)
    if not direct:
        noise = impacts.noise(window)
        return _convolved(np.pad(noise - noise.mean(), (reach, 0), "wrap") if periodic else noise, kernel)

    spot, points = kernel * np.float32(impacts.intensity**-0.5), impacts.points(window)
    spots = ((row, column, spot) for row, column in points.T.tolist())
    canvas = add_spots(spots, (window.height, window.width), reach, kernel.shape[2])
    inner = canvas[reach : window.height, reach : window.width].transpose(2, 0, 1)
    total = folded(canvas, shape) if periodic else inner
    intensity = points.shape[1] / (shape[0] * shape[1]) if periodic else impacts.intensity
    return total - np.float32(intensity) * spot.sum((0, 1))[:, None, None]
