"""Matrices from other primaries to those of Rec. 709 and sRGB.

Chromaticities are x and y of red, green, blue and white.
"""

from collections.abc import Sequence

import numpy as np

from ...core.arrays import Array

_D65, _D50_XYZ = (0.3127, 0.3290), np.array([0.9642, 1, 0.8249])
REC709_PRIMARIES = (0.64, 0.33, 0.30, 0.60, 0.15, 0.06, *_D65)
_ACES_WHITE = 0.32168, 0.33767
NAMED_PRIMARIES = {  # as the Color Interop Forum names them, where it does
    "rec709": REC709_PRIMARIES,
    "rec2020": (0.708, 0.292, 0.170, 0.797, 0.131, 0.046, *_D65),
    "p3d65": (0.680, 0.320, 0.265, 0.690, 0.150, 0.060, *_D65),
    "p3dci": (0.680, 0.320, 0.265, 0.690, 0.150, 0.060, 0.314, 0.351),
    "adobergb": (0.64, 0.33, 0.21, 0.71, 0.15, 0.06, *_D65),
    "ap0": (0.7347, 0.2653, 0, 1, 0.0001, -0.077, *_ACES_WHITE),
    "ap1": (0.713, 0.293, 0.165, 0.830, 0.128, 0.044, *_ACES_WHITE),
    "pal": (0.64, 0.33, 0.29, 0.60, 0.15, 0.06, *_D65),
    "ntsc": (0.630, 0.340, 0.310, 0.595, 0.155, 0.070, *_D65),
}
_BRADFORD = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])


def _to_d50_xyz(chromaticities: Sequence[float]) -> Array:
    x, y = np.reshape(chromaticities, (4, 2)).T
    xyz = np.array([x, y, 1 - x - y])
    primaries, white = xyz[:, :3], xyz[:, 3] / y[3]
    to_xyz = primaries * np.linalg.solve(primaries, white)
    cone_gains = (_BRADFORD @ _D50_XYZ) / (_BRADFORD @ white)
    return np.linalg.solve(_BRADFORD, cone_gains[:, None] * _BRADFORD @ to_xyz)


def from_d50_xyz(colorants: Array) -> Array:
    """From the XYZ of red, green and blue as columns, under the white of ICC profiles."""
    return np.linalg.solve(_to_d50_xyz(REC709_PRIMARIES), colorants)


def from_chromaticities(chromaticities: Sequence[float]) -> Array:
    return from_d50_xyz(_to_d50_xyz(chromaticities))


def is_rec709(matrix: Array) -> bool:
    return bool(np.allclose(matrix, np.eye(3), atol=0.004))


def converted(colors: Array, matrix: Array) -> Array:
    """Linear colours, channels last. Grey is the same under all primaries."""
    if colors.shape[-1] == 1:
        return colors
    return np.einsum("ij,...j->...i", matrix.astype(np.float32), colors)
