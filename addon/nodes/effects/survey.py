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
from ....core.transforms.relief import is_directx
from ....core.transforms.resizing import resize_lanczos
from ...files.map_names import is_named_directx
from ...files.texton import SAMPLE
from ...media.color_spaces import buffer_of, working_to_rec709
from ...media.image_files import read_file
from ...media.images import path_of
from ..builder import GroupBuilder, Operand
from ..links import downstream
from ..roles import CELL_MAP, NORMAL_TURN, ROLE
from ..tracing import material_maps
from .blend import read_like

_SIDE = 512
_MOST_LEAN = 0.1  # of a normal map's mean red or green from one half
_FAINT_HEIGHT = 0.01  # keeps the noise of a flat map from counting as relief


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
        and node.extension in ("REPEAT", "MIRROR")
        and node.projection in ("FLAT", "BOX")
        and any(socket.is_linked for socket in node.outputs)
    ]
    color = material_maps(material).get("color")
    return sorted(found, key=lambda node: (CELL_MAP in node, not (color and node.image == color.source)))


def missing(image: bpy.types.Image) -> InputError:
    return InputError(f"The image {image.name} is missing or damaged: open it again.")


def require_readable(material: bpy.types.Material, nodes: Sequence[Any] | None = None) -> None:
    """An operator asks this before it changes anything."""
    for image in (node.image for node in (image_nodes(material) if nodes is None else nodes)):
        if not (path_of(image).is_file() if image.source == "SEQUENCE" else image.size[0]):
            raise missing(image)


def small_copy(image: bpy.types.Image, side: int = _SIDE) -> Planes:
    """Three channels as the shader gets them, top row first. Of a sequence, one frame."""
    if image.source == "SEQUENCE":
        picture = read_file(path_of(image))
        pixels, is_encoded = picture.pixels, not picture.is_linear and not image.colorspace_settings.is_data
    else:
        pixels, is_encoded = buffer_of(image), not image.is_float and not image.colorspace_settings.is_data
    if not pixels.size:
        raise missing(image)
    planes = channels_like(np.nan_to_num(pixels[::-1].transpose(2, 0, 1)), 4)[:3]
    if is_encoded:
        planes = transform(np.linalg.inv(working_to_rec709()), srgb_to_linear(_shrunk(planes, side)))
    return _shrunk(planes, side)


def _shrunk(planes: Planes, most: int) -> Planes:
    zoom = min(1, most / math.sqrt(planes[0].size))
    return resize_lanczos(
        planes, tuple(max(1, round(zoom * side)) for side in planes.shape[1:]), (True, True)
    )


def _decoder_of(node: Any, planes: Planes) -> Any:
    """Return the Normal Map node that reads an image as normals. Their blue may hold anything."""
    right, up = planes[:2]
    if max(abs(right.mean() - 0.5), abs(up.mean() - 0.5)) > _MOST_LEAN or np.array_equal(right, up):
        return None
    later = [node, *downstream(node)]
    decoders = (one for one in later if one.type == "NORMAL_MAP")
    return next(
        (one for one in decoders if any(link.from_node in later for link in one.inputs["Color"].links)), None
    )


@dataclass(frozen=True)
class Map:
    node: Any
    kind: str  # color, data, normal or normal_dx
    planes: Planes

    @classmethod
    def of(cls, node: Any) -> "Map":
        planes = small_copy(node.image)
        if not (decoder := _decoder_of(node, planes)):
            return cls(node, "data" if node.image.colorspace_settings.is_data else "color", planes)
        # What is wired straight in is shown by its node's convention, whatever it was made as.
        takers = (link.to_node for link in node.outputs["Color"].links)
        if any(one == decoder or one.get(ROLE) == NORMAL_TURN for one in takers):
            is_flipped = getattr(decoder, "convention", "") == "DIRECTX"
        else:
            is_flipped = is_directx(2 * planes - 1, is_named_directx(node.image.name))
        return cls(node, "normal_dx" if is_flipped else "normal", planes)


def _plain_height(material: bpy.types.Material) -> bpy.types.Image | None:
    height = material_maps(material).get("height")
    return height.source if height and height.channel is None and not height.is_inverted else None


@dataclass(frozen=True)
class Guide:
    """The map that says which of two lookups lies on top."""

    node: Any
    mean: float
    gain: float  # to standard deviations
    is_color: bool
    is_height: bool  # Without a height map, bright counts as high.

    @staticmethod
    def node_in(material: bpy.types.Material, nodes: Sequence[Any] = ()) -> Any:
        """Return the node of the height map, or else the first, among these or all of the image nodes."""
        nodes, height = nodes or image_nodes(material), _plain_height(material)
        return next((node for node in nodes if node.image == height), next(iter(nodes), None))

    @classmethod
    def among(cls, maps: Sequence[Map], material: bpy.types.Material) -> "Guide":
        node = cls.node_in(material, [one.node for one in maps])
        chosen = next(one for one in maps if one.node == node)
        values = np.maximum(luminance(chosen.planes), 0)
        is_color = chosen.kind == "color"
        values = np.sqrt(values) if is_color else values
        gain = 1 / (float(values.std()) + _FAINT_HEIGHT)
        return cls(node, float(values.mean()), gain, is_color, node.image == _plain_height(material))

    @classmethod
    def of(cls, material: bpy.types.Material) -> "Guide | None":
        node = cls.node_in(material)
        return cls.among([Map.of(node)], material) if node else None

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
