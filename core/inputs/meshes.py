"""A caller's mesh, and what goes with it, checked."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import InputError
from ..models.surface.texels import Mesh
from ..transforms.raster import rasterize, signed_areas
from .images import as_numbers

_MOST_LAYERS = 16  # of UVs on each other
_LEAST_USE, _LEAST_OWN = 0.03, 0.98  # shares of the image, and of the pixels in use
_FARTHEST_UV = 1000


def _finite(values: object, role: str) -> Array:
    array = as_numbers(values, role).astype(np.float64)
    if not np.isfinite(array).all():
        raise InputError(f"The {role} hold NaN or infinite values: replace them.")
    return array


def _corner_weights(mask: ArrayLike, count: int) -> Array:
    weights = _finite(mask, "mask's weights")
    if weights.shape not in ((count,), (count, 3)) or weights.min() < 0 or weights.max() > 1:
        raise InputError(f"The mask must hold values from 0 to 1, and be ({count},) or ({count}, 3).")
    return np.broadcast_to(weights.reshape(count, -1), (count, 3))


def read_mesh(triangles: ArrayLike, uvs: ArrayLike, mask: ArrayLike | None) -> tuple[Mesh, Array | None]:
    """And the weights at its corners. Triangles without an area, in space or in the map, are left out."""
    mesh = Mesh(_finite(triangles, "triangles"), _finite(uvs, "UVs"))
    count = len(mesh.triangles) if mesh.triangles.ndim else 0
    if mesh.triangles.shape != (count, 3, 3) or not count:
        raise InputError(f"The triangles must be (n, 3, 3) positions, not {mesh.triangles.shape}.")
    if mesh.uvs.shape != (count, 3, 2):
        raise InputError(f"The UVs must be ({count}, 3, 2), like the triangles, not {mesh.uvs.shape}.")
    areas, mapped = mesh.areas, np.abs(signed_areas(mesh.uvs))
    if not areas.any():
        raise InputError("The mesh has no area: give one with faces.")
    is_kept = (areas > 1e-12 * areas.sum()) & (mapped > 1e-14)
    if areas[is_kept].sum() < 0.5 * areas.sum():
        raise InputError("Most of the mesh has no area in its UV map: unwrap it first.")
    if mapped.sum() > _MOST_LAYERS or np.abs(mesh.uvs).max() > _FARTHEST_UV:
        raise InputError(
            "The UV map repeats the image many times: unwrap it so that each face has its own place."
        )
    weights = None if mask is None else _corner_weights(mask, count)[is_kept]
    return Mesh(mesh.triangles[is_kept], mesh.uvs[is_kept]), weights


def read_strokes(strokes: Iterable[ArrayLike] | None) -> list[Array]:
    lines = [_finite(line, "strokes") for line in (strokes if isinstance(strokes, Iterable) else ())]
    if any(line.ndim != 2 or line.shape[1] != 3 for line in lines):
        raise InputError("On a mesh, each stroke must be a list of (x, y, z) points.")
    lines = [line for line in lines if len(line) > 1 and np.ptp(line, axis=0).any()]
    if not lines:
        raise InputError(
            "There are no strokes: draw some on the surface with the Annotate tool in the 3D Viewport."
        )
    return lines


def has_own_places(triangles: Array, uvs: Array) -> bool:
    """Whether nearly all faces have some of the image to themselves, and together a fair part of it."""
    areas, mapped = Mesh(triangles, uvs).areas, np.abs(signed_areas(uvs.astype(np.float64)))
    if not _LEAST_USE < mapped.sum() < 1.1 or areas[mapped < 1e-14].sum() > 0.01 * areas.sum():
        return False
    # Off the grid, since a pixel on an edge would count twice.
    pixels = rasterize(uvs + np.array([3.1e-4, 1.7e-4]), (256, 256)).pixels
    return len(np.unique(pixels)) > _LEAST_OWN * len(pixels)
