"""The image that tells a material's cells from its joints. It is made when a layer needs it."""

from typing import Any

import bpy
import numpy as np

from ....core.errors import InputError
from ....core.photo.cells import Cells
from ....core.transforms.color import linear_to_srgb
from ..builder import position
from ..links import after_lookups, copy_source, nodes_of, source_of
from ..roles import CELL_MAP
from .layers import layer_nodes
from .survey import image_nodes, small_copy

_SIDE = 1024
_NO_CELLS = (1, 0.5, 0.5)  # all one cell, of the usual colour
_VERSION = 1
_ROW = 300


def cells_in(material: bpy.types.Material) -> Cells | None:
    nodes = image_nodes(material)
    return Cells.of(linear_to_srgb(small_copy(nodes[0].image, _SIDE))) if nodes else None


def required_cells(material: bpy.types.Material) -> Cells:
    if (cells := cells_in(material)) is None:
        raise InputError(f"No bricks, boards or stones were found in the images of {material.name}.")
    return cells


def cell_node(material: bpy.types.Material) -> Any:
    return next((node for node in nodes_of(material) if CELL_MAP in node), None)


def has_stale_cells(material: bpy.types.Material) -> bool:
    node, others = cell_node(material), image_nodes(material)
    return bool(node and others) and node[CELL_MAP].get("of") != others[0].image


def _packed(cells: Cells | None, name: str) -> bpy.types.Image:
    planes = cells.planes if cells else np.reshape(_NO_CELLS, (3, 1, 1))
    pixels = np.ones((*planes.shape[1:], 4), np.float32)
    pixels[..., :3] = planes.transpose(1, 2, 0)[::-1]
    image: Any = bpy.data.images.new(name, pixels.shape[1], pixels.shape[0], is_data=True)
    image.pixels.foreach_set(pixels.ravel())
    image.pack()
    return image


def _drop_image(node: Any) -> None:
    image, node.image = node.image, None
    if image and not image.users:
        bpy.data.images.remove(image)


def _new_node(tree: Any, colors: Any) -> Any:
    active, node = tree.nodes.active, tree.nodes.new("ShaderNodeTexImage")
    lowest = min(position(other)[1] for other in tree.nodes if other.type == "TEX_IMAGE" and other != node)
    node.label, node.select, node.location = "Cells", False, (position(colors)[0], lowest - _ROW)
    node.projection, node.projection_blend = colors.projection, colors.projection_blend
    node.extension, tree.nodes.active = colors.extension, active
    return node


def refresh_cell_map(material: bpy.types.Material, cells: Cells | None = None) -> None:
    """Add, renew or remove it as the layers need. `cells` are the material's, if they are known already."""
    tree, node = material.node_tree, cell_node(material)
    takers = [layer.inputs["Cells"] for layer in layer_nodes(material) if "Cells" in layer.inputs]
    others = [one for one in image_nodes(material) if one != node]
    if node and not (takers and others):
        _drop_image(node)
        tree.nodes.remove(node)
    if not takers or not others:
        return
    if not node or has_stale_cells(material):
        node = node or _new_node(tree, others[0])
        node[CELL_MAP] = {"version": _VERSION, "of": others[0].image}
        _drop_image(node)
        node.image = _packed(cells or cells_in(material), f"{others[0].image.name}_cells")
    if source_of(node.inputs["Vector"]) != source_of(others[0].inputs["Vector"]):
        copy_source(others[0].inputs["Vector"], node.inputs["Vector"])
    for socket in (socket for socket in takers if not socket.is_linked):
        tree.links.new(after_lookups(node.outputs["Color"]), socket)
