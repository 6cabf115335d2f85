"""True displacement: the material's method, a depth in metres, and meshes that are fine enough to move."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy

from ...core.errors import InputError
from ...core.transforms.areas import middle
from ...core.transforms.relief import depth_between
from ..files.engines import opengl_parts
from ..files.picture import read_uses
from ..media.images import read_pixels
from . import placement, surface
from .materials import users_of
from .tracing import material_maps

MODIFIER = "Texloom Displacement"
_RENDER_FACES, _VIEWPORT_FACES = 1 << 21, 1 << 17  # the most that a mesh is divided into
_MOST_LEVELS = 10
_MEASURED_SIDE = 1024  # pixels
_USUAL_DEPTH = 0.02  # of a tile's width, where no normals tell the depth


def _depth_in_tiles(material: bpy.types.Material) -> float:
    """Return the depth at which the height map is as steep as the normal map, in widths of a tile."""
    found = material_maps(material)
    if not found.keys() >= {"height", "normal"}:
        return _USUAL_DEPTH
    try:
        parts = opengl_parts(
            read_uses({role: found[role] for role in ("height", "normal")}, read_pixels), "opengl"
        )
    except InputError:  # Sequences and UDIM sets have no pixels to read.
        return _USUAL_DEPTH
    height, normals = (middle(parts[role], _MEASURED_SIDE) for role in ("height", "normal"))
    return (depth_between(height[0], 2 * normals - 1) / parts["height"].shape[2]) or _USUAL_DEPTH


def _levels(target: Any, most_faces: int) -> int:
    """The first level makes a face of each corner, and each further one makes four of each face."""
    return min(max(0, math.floor(math.log(most_faces / max(len(target.data.loops), 1), 4)) + 1), _MOST_LEVELS)


def _subdivide(target: Any) -> None:
    """A Subdivision modifier of the artist's own is left to do the work."""
    if not any(modifier.type in ("SUBSURF", "MULTIRES") for modifier in target.modifiers):
        modifier = target.modifiers.new(MODIFIER, "SUBSURF")
        modifier.subdivision_type, modifier.quality = "SIMPLE", 1
        modifier.levels, modifier.render_levels = (
            _levels(target, _VIEWPORT_FACES),
            _levels(target, _RENDER_FACES),
        )


def is_displaced(material: bpy.types.Material) -> bool:
    return surface.displacement_node(material) is not None and material.displacement_method != "BUMP"


def _displace(material: bpy.types.Material) -> None:
    users = users_of(material)
    size = placement.size_on(users[0], material) if users else placement.size(material)
    material.displacement_method = "BOTH"
    surface.fit_depth(material, _depth_in_tiles(material) * size)
    # The height now gives all the slopes, and Cycles would add the normal map's to them.
    for link in surface.normal_links(material):
        link.is_muted = True
    for target in users:
        _subdivide(target)


def _flatten(material: bpy.types.Material) -> None:
    material.displacement_method = "BUMP"
    for link in surface.normal_links(material):
        link.is_muted = False
    for target in users_of(material):
        is_needed = any(slot.material and is_displaced(slot.material) for slot in target.material_slots)
        if MODIFIER in target.modifiers and not is_needed:
            target.modifiers.remove(target.modifiers[MODIFIER])


def set_displaced(material: bpy.types.Material, value: bool) -> None:
    if surface.displacement_node(material):
        (_displace if value else _flatten)(material)


def _is_switched_on(material: bpy.types.Material) -> bool:
    return is_displaced(material) and any(link.is_muted for link in surface.normal_links(material))


def refit(material: bpy.types.Material) -> None:
    """Fit a material's size to its objects as they are now, and displace any that are new."""
    placement.refit(material)
    if _is_switched_on(material):
        _displace(material)


@contextmanager
def kept_displacement(material: bpy.types.Material) -> Iterator[None]:
    """While a new result is wired in. Its maps have a depth of their own, or may lack a height."""
    was_switched_on = _is_switched_on(material)
    yield
    if was_switched_on:
        (_displace if surface.displacement_node(material) else _flatten)(material)
