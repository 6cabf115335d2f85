"""The marked corners over the photo, with a grid that shows the perspective they give."""

from typing import Any

import numpy as np

from ...core.arrays import Array
from ...core.photo.straightening.corners import homography

_LINES = 4
_HANDLE = 6  # pixels from its middle to its side
_OUTLINE, _GRID, _SHADOW = (1.0, 0.62, 0.1, 1.0), (1.0, 1.0, 1.0, 0.55), (0.0, 0.0, 0.0, 0.8)


def _grid(corners: Array) -> Array:
    """The ends of its lines."""
    steps = np.arange(1, _LINES) / _LINES
    ends = [point for step in steps for point in ((step, 0, 1), (step, 1, 1), (0, step, 1), (1, step, 1))]
    x, y, depth = homography(corners) @ np.array(ends).T
    return np.column_stack([x / depth, y / depth])


def _squares(middles: Array, half_side: float) -> Array:
    """Two triangles for each."""
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, -1), (1, 1), (-1, 1)]) * half_side
    return (middles[:, None] + square).reshape(-1, 2)


def draw_corners(corners: Array, scale: float) -> None:
    """`corners` are in the region's pixels."""
    import gpu
    from gpu_extras.batch import batch_for_shader

    shader = gpu.shader.from_builtin("UNIFORM_COLOR")

    def draw(kind: Any, points: Array, color: tuple[float, ...]) -> None:
        shader.uniform_float("color", color)
        batch_for_shader(shader, kind, {"pos": points.tolist()}).draw(shader)

    shader.bind()
    gpu.state.blend_set("ALPHA")
    if np.ptp(corners, axis=0).min() > 4 * _HANDLE:
        draw("LINES", _grid(corners), _GRID)
    draw("LINE_STRIP", corners[[0, 1, 2, 3, 0]], _OUTLINE)
    draw("TRIS", _squares(corners, (_HANDLE + 2) * scale), _SHADOW)
    draw("TRIS", _squares(corners, _HANDLE * scale), _OUTLINE)
    gpu.state.blend_set("NONE")
