"""Uneven light on a photo, taken as a smooth gain."""

import numpy as np

from ..arrays import Plane, Planes
from .fourier import blur, resize
from .sampling import block_mean

_BLACK = 0.02


def _log_thumbnail(plane: Plane, side: int = 64) -> Plane:
    return np.log(np.maximum(block_mean(plane, max(1, min(plane.shape) // side)), 0) + _BLACK)


def _bowl(plane: Plane) -> Plane:
    """The nearest quadratic surface, less its mean: a ramp and a vignette."""
    down, right = np.meshgrid(*(np.linspace(-1, 1, side) for side in plane.shape), indexing="ij")
    terms = [down, right, down * right, down**2 - (down**2).mean(), right**2 - (right**2).mean()]
    return np.sum([term * (term * plane).sum() / (term**2).sum() for term in terms], 0).astype(np.float32)


def is_unevenly_lit(grey: Plane) -> bool:
    """Whether a ramp or vignette is both visible and the main thing in the photo from afar."""
    if min(grey.shape) < 128:  # in so small a view, it cannot be told from the texture
        return False
    thumbnail = _log_thumbnail(grey, 16)
    bowl = _bowl(thumbnail)
    strength, share = bowl.std(), bowl.var() / (thumbnail.var() + 1e-12)
    return bool((strength > 0.04 and share > 0.75) or (strength > 0.12 and share > 0.6))


def evenly_lit(colors: Planes) -> Planes:
    def evened(plane: Plane) -> Plane:
        thumbnail = _log_thumbnail(plane)
        bowl, margin = _bowl(thumbnail), min(thumbnail.shape) // 2
        rest = blur(np.pad(thumbnail - bowl, margin, "reflect"), margin / 5)[margin:-margin, margin:-margin]
        even = (plane + _BLACK) * np.exp(resize(rest.mean() - bowl - rest, plane.shape))
        return even * ((plane.mean() + _BLACK) / even.mean()) - _BLACK

    return np.clip([evened(plane) for plane in colors], min(0, colors.min()), max(1, colors.max())).astype(
        np.float32
    )
