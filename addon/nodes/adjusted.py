"""A material's maps as it shows them, with its depth, inversion and roughness worked in."""

from typing import Any

import bpy
import numpy as np

from ...core.arrays import Planes
from ...core.errors import InputError
from ...core.transforms.relief import normalized
from ..files.engines import opengl_parts
from ..files.picture import read_uses
from ..media.images import read_pixels
from . import surface
from .roles import role_of
from .tracing import material_maps


def _with_strength(normals: Planes, strength: float) -> Planes:
    """As the Normal Map node applies it."""
    x, y, z = 2 * normals - 1
    share = np.clip(abs(strength), 0, 1)
    return 0.5 + normalized(np.array([strength * x, strength * y, 1 + share * (z - 1)], np.float32)) / 2


def adjusted_maps(material: bpy.types.Material) -> dict[str, Planes]:
    """By role, at one size, and with OpenGL normals."""
    found = material_maps(material)
    if not found:
        raise InputError(f"The material {material.name} has no image maps: generate a texture on it first.")
    convention = "opengl" if surface.has_opengl_normals(material) else "auto"
    parts = opengl_parts(read_uses(found, read_pixels), convention)
    if "normal" in parts and surface.strength(material) != 1:
        parts["normal"] = _with_strength(parts["normal"], surface.strength(material))
    if "roughness" in parts:
        parts["roughness"] = np.minimum(parts["roughness"] * np.float32(surface.roughness(material)), 1)
    if surface.is_inverted(material):
        parts.pop("occlusion", None)  # it darkens what were the hollows
        if "height" in parts:
            parts["height"] = 1 - parts["height"]
    return parts


def constants_of(material: bpy.types.Material) -> dict[str, float]:
    """By role: the numbers that its shader is set to."""
    shaders = [node for node in material.node_tree.nodes if node.type == "BSDF_PRINCIPLED"]
    sockets: list[Any] = [socket for node in shaders[:1] for socket in node.inputs if socket.type == "VALUE"]
    return {role_of(socket.name): socket.default_value for socket in sockets}
