"""Measures of a result that know nothing of the methods. They only catch faults."""

import sys
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage, stats

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from helpers import worst_seam

_FILTERS, _SIDE, _SAMPLES = 24, 5, 6000


def _blocks(image, rng):
    windows = sliding_window_view(image, (_SIDE, _SIDE), (0, 1))
    rows, columns = (rng.integers(count, size=_SAMPLES) for count in windows.shape[:2])
    blocks = windows[rows, columns]
    return (blocks - 0.8 * blocks.mean((2, 3), keepdims=True)).reshape(_SAMPLES, -1)


def unlikeness(photo, result):
    """How far apart the two pictures' responses to random filters are distributed, at three scales."""
    rng, distances = np.random.default_rng(0), []
    for _ in range(3):
        filters = rng.standard_normal((_SIDE**2 * photo.shape[2], _FILTERS))
        wanted, made = ((_blocks(image, rng) @ filters).T for image in (photo, result))
        distances += [
            stats.wasserstein_distance(a, b) / (a.std() + 1e-9) for a, b in zip(wanted, made, strict=True)
        ]
        photo, result = (ndimage.gaussian_filter(image, (1, 1, 0))[::2, ::2] for image in (photo, result))
    return float(np.mean(distances))


def repetition(tile):
    """The highest autocorrelation of its fine detail, away from no shift. A regular pattern raises it too."""
    detail = ndimage.gaussian_laplace(tile.mean(2), 1, mode="wrap")
    correlation = np.fft.irfft2(np.abs(np.fft.rfft2(detail)) ** 2, detail.shape)
    down, right = (np.abs(np.fft.fftfreq(side)) for side in detail.shape)
    return float(correlation[np.hypot(down[:, None], right) > 0.05].max() / correlation[0, 0])


def tiles(image, photo):
    """A photo's own straight lines, such as joints, may be as abrupt as a cut."""
    mirrored = np.pad(photo, [(0, side) for side in photo.shape[:2]] + [(0, 0)], "symmetric")
    return worst_seam(image) < max(2, 1.3 * worst_seam(mirrored))


def largest_change(frames):
    """Between neighbours, with last and first among them, over the usual change."""
    changes = [np.abs(frame - frames[at - 1]).mean() for at, frame in enumerate(frames)]
    return float(max(changes) / np.median(changes))


def detail(image):
    return ndimage.laplace(image.mean(2), mode="wrap").std()


def least_sharpness(frames):
    """The softest frame's fine detail over the sharpest's."""
    details = list(map(detail, frames))
    return float(min(details) / max(details))


def decibels(truth, result):
    return float(-10 * np.log10(np.mean((truth - result) ** 2)))
