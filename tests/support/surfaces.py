"""Surfaces made from formulas, the faults that a camera adds, and measures of a result's faults."""

import numpy as np
from scipy import fft, ndimage, spatial


def noise(shape, sigma, seed=0):
    """Smooth, with a spread of 1. It does not tile."""
    field = ndimage.gaussian_filter(np.random.default_rng(seed).standard_normal(shape), sigma)
    return (field / field.std()).astype(np.float32)


def grit(shape, seed=0):
    grey = 0.07 * noise(shape, 1, seed) + 0.04 * noise(shape, 3, seed + 1)
    return (np.array([0.5, 0.45, 0.38]) + grey[..., None]).clip(0, 1).astype(np.float32)


def fibres(shape, seed=0):
    """Long streaks that run down."""
    grey = 0.06 * noise(shape, (90, 2.5), seed) + 0.012 * noise(shape, 0.8, seed + 1)
    return (np.array([0.6, 0.45, 0.3]) + grey[..., None]).astype(np.float32)


def stones(shape, size=28, seed=0):
    """Cells of different greys between dark cracks."""
    rng = np.random.default_rng(seed)
    centres = rng.random((shape[0] * shape[1] // size**2, 2)) * shape
    distances, nearest = spatial.cKDTree(centres).query(np.indices(shape).reshape(2, -1).T, 2)
    inside = np.clip((distances[:, 1] - distances[:, 0]) / 4, 0, 1)
    grey = (0.12 + inside * rng.uniform(0.3, 0.6, len(centres))[nearest[:, 0]]).reshape(shape)
    return (grey + 0.02 * noise(shape, 0.8, seed))[..., None].repeat(3, 2).astype(np.float32)


def distance_from(shape, row, column):
    return np.hypot(*np.ogrid[-row : shape[0] - row, -column : shape[1] - column])


def blotchiness(image, sigma, mode="reflect"):
    return ndimage.gaussian_filter(image.mean(2), sigma, mode=mode).std()


def hardest_line(image, length=96, mode="wrap", axes=(0, 1)):
    """The most that a straight row or column of steps stands out from those two to four pixels away."""
    worst = 0.0
    for grey in (image.mean(2).swapaxes(0, axis) for axis in axes):
        steps = np.abs(np.diff(grey, axis=0, append=grey[:1] if mode == "wrap" else grey[-2:-1]))
        runs = ndimage.uniform_filter1d(steps, length, 1, mode=mode) + 0.004
        beside = np.max([np.roll(runs, shift, 0) for shift in (-4, -3, -2, 2, 3, 4)], 0)
        worst = max(worst, (runs / beside).max())
    return worst


def _fine(image):
    return image.mean(2) - ndimage.gaussian_filter(image.mean(2), 2, mode="wrap")


def copies(blocks, tile):
    """Return how often each of some equal square blocks stands in a tile."""
    fine, side, counts = _fine(tile), len(blocks[0]), []
    norms = np.sqrt(ndimage.uniform_filter(fine**2, side, mode="wrap", origin=-side // 2)) * side
    spectrum = fft.rfft2(fine)
    for block in map(_fine, blocks):
        match = fft.irfft2(spectrum * fft.rfft2(block, fine.shape).conj(), fine.shape)
        counts.append(ndimage.label(match > 0.7 * np.linalg.norm(block) * norms)[1])
    return np.array(counts)


def doubled_share(tile):
    """The share of a tile's blocks that stand in it a second time."""
    tops, lefts = (np.linspace(0, side - 24, 7).astype(int) for side in tile.shape[:2])
    blocks = [tile[top : top + 24, left : left + 24] for top in tops for left in lefts]
    return np.mean(copies(blocks, tile) > 1)


def largest_copy(photo, made):
    """The share of a tile that is one rigid piece of the photo."""
    shape = np.maximum(photo.shape[:2], made.shape[:2]) * 2
    a, b = _fine(photo), _fine(made)
    match = np.fft.irfft2(np.fft.rfft2(a, shape) * np.fft.rfft2(b, shape).conj(), shape)
    return match.max() / (b.size * a.std() * b.std())
