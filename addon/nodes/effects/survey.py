"""What an effect must know of a material's images."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

from ....core.arrays import Planes
from ....core.errors import InputError
from ....core.inputs.images import channels_like
from ....core.transforms.color import luminance, srgb_to_linear, transform
from ....core.transforms.relief import is_directx, looks_like_normals
from ....core.transforms.resizing import resize_lanczos
from ...files.map_names import is_named_directx
from ...files.texton import SAMPLE
from ...media.color_spaces import buffer_of, working_to_rec709
from ...media.image_files import read_file
from ...media.images import path_of
from ..builder import GroupBuilder, Operand
from ..roles import ROLE
from ..tracing import material_maps
from .blend import read_like

_SIDE = 512


def image_nodes(material: bpy.types.Material | None) -> list[Any]:
    """Those that are in use and can repeat. A colour map comes first."""
    nodes: Any = material.node_tree.nodes if material and material.node_tree else ()
    found = [
        node
        for node in nodes
        if node.type == "TEX_IMAGE"
        and node.image
        and not node.mute
        and node.get(ROLE) != SAMPLE
        and node.image.source != "TILED"
        and node.extension != "CLIP"
        and any(socket.is_linked for socket in node.outputs)
    ]
    color = material_maps(material).get("color")
    return sorted(found, key=lambda node: not (color and node.image == color.source))


def small_copy(image: bpy.types.Image) -> Planes:
    """Three channels as the shader gets them, top row first. Of a sequence, one frame."""
    if image.source == "SEQUENCE":
        picture = read_file(path_of(image))
        pixels, is_encoded = picture.pixels, not picture.is_linear and not image.colorspace_settings.is_data
    else:
        pixels, is_encoded = buffer_of(image), not image.is_float and not image.colorspace_settings.is_data
    if not pixels.size:
        raise InputError(f"The image {image.name} is missing or damaged: open it again.")
    planes = channels_like(np.nan_to_num(pixels[::-1].transpose(2, 0, 1)), 4)[:3]
    if is_encoded:
        planes = transform(np.linalg.inv(working_to_rec709()), srgb_to_linear(_shrunk(planes)))
    return _shrunk(planes)


def _shrunk(planes: Planes) -> Planes:
    zoom = min(1, _SIDE / math.sqrt(planes[0].size))
    return resize_lanczos(
        planes, tuple(max(1, round(zoom * side)) for side in planes.shape[1:]), (True, True)
    )


def downstream(node: bpy.types.Node) -> list[bpy.types.Node]:
    found = [node]
    for current in found:
        targets = (link.to_node for socket in current.outputs for link in socket.links)
        found += [target for target in dict.fromkeys(targets) if target not in found]
    return found[1:]


@dataclass(frozen=True)
class Map:
    node: Any
    kind: str  # color, data, normal or normal_dx
    planes: Planes

    @classmethod
    def of(cls, node: Any) -> "Map":
        planes = small_copy(node.image)
        if not any(later.type == "NORMAL_MAP" for later in downstream(node)) or not looks_like_normals(
            planes
        ):
            return cls(node, "data" if node.image.colorspace_settings.is_data else "color", planes)
        # What is wired straight in is shown as OpenGL, whatever it was made as.
        is_direct = any(link.to_node.type == "NORMAL_MAP" for link in node.outputs["Color"].links)
        is_flipped = not is_direct and is_directx(2 * planes - 1, is_named_directx(node.image.name))
        return cls(node, "normal_dx" if is_flipped else "normal", planes)


@dataclass(frozen=True)
class Guide:
    """The map that says which of two lookups lies on top."""

    node: Any
    mean: float
    gain: float  # to standard deviations
    is_color: bool

    @classmethod
    def among(cls, maps: Sequence[Map], material: bpy.types.Material) -> "Guide":
        height = material_maps(material).get("height")
        is_plain = height and height.channel is None and not height.is_inverted
        chosen = next((one for one in maps if is_plain and one.node.image == height.source), maps[0])
        values = np.maximum(luminance(chosen.planes), 0)
        is_color = chosen.kind == "color"
        values = np.sqrt(values) if is_color else values
        return cls(chosen.node, float(values.mean()), 1 / (float(values.std()) + 0.01), is_color)

    def height_of(self, build: GroupBuilder, color: Operand) -> bpy.types.NodeSocket:
        value = build.math("SQRT", color) if self.is_color else color
        return build.math("MULTIPLY_ADD", value, self.gain, -self.mean * self.gain)

    def height_at(self, build: GroupBuilder, vector: Operand) -> bpy.types.NodeSocket:
        return self.height_of(build, read_like(build, self.node, vector).outputs["Color"])

    def factors_at(
        self, build: GroupBuilder, vectors: Sequence[Operand], share: float
    ) -> bpy.types.NodeSocket:
        """For three lookups at once: 1, and `share` more for each standard deviation of height."""
        values = build.combined(*(read_like(build, self.node, vector).outputs["Color"] for vector in vectors))
        values = build.node("ShaderNodeGamma", {0: values, 1: 0.5}).outputs[0] if self.is_color else values
        factors = build.vector("MULTIPLY_ADD", values, share * self.gain, 1 - share * self.gain * self.mean)
        return build.vector("MAXIMUM", factors, 0.5)
