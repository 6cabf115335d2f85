"""Which images a material uses for what."""

from collections.abc import Iterator

import bpy

from ..files.recipe import RECIPE_PROPERTY, Recipe
from ..files.siblings import is_named_as

_SOCKETS = {
    "Base Color": "color",
    "Roughness": "roughness",
    "Metallic": "metallic",
    "Normal": "normal",
    "Alpha": "alpha",
}
_CHANNELS = {"Red": 0, "Green": 1, "Blue": 2, "R": 0, "G": 1, "B": 2, "X": 0, "Y": 1, "Z": 2}

Found = dict[str, tuple[bpy.types.Image, int | None]]


def _images_behind(
    socket: bpy.types.NodeSocket, role: str, channel: int | None = None, seen: frozenset[str] = frozenset()
) -> Iterator[tuple[str, bpy.types.Image, int | None]]:
    for link in socket.links:
        node = link.from_node
        if isinstance(node, bpy.types.ShaderNodeTexImage) and node.image:
            own_role = "occlusion" if role == "color" and is_named_as("occlusion", node.image.name) else role
            picked = 3 if link.from_socket.name == "Alpha" else channel
            yield own_role, node.image, None if own_role in ("color", "normal") else picked
        elif node.name not in seen:
            for feeding in (item for item in node.inputs if item.name not in ("Fac", "Factor", "Strength")):
                through = "height" if feeding.name == "Height" else role
                yield from _images_behind(
                    feeding, through, _CHANNELS.get(link.from_socket.name, channel), seen | {node.name}
                )


def _as_photographed(found: Found) -> Found:
    """Once a result has taken the material over, its recipe still knows the photos."""
    if "color" not in found or not found["color"][0].get(RECIPE_PROPERTY):
        return found
    originals: Found = {}
    for key, name in Recipe.from_json(found["color"][0][RECIPE_PROPERTY]).inputs.items():
        image, _, channel = name.partition("\n")
        if key.partition(".")[0] == "exemplar" and image in bpy.data.images:
            originals[key.partition(".")[2] or "color"] = (
                bpy.data.images[image],
                int(channel) if channel else None,
            )
    return originals if "color" in originals else found


def material_maps(material: bpy.types.Material | None) -> Found:
    """By role: the image, and the channel if only one is used."""
    nodes = material.node_tree.nodes if material and material.node_tree else ()
    sockets = [
        (node.inputs[name], role)
        for node in nodes
        if node.type == "BSDF_PRINCIPLED"
        for name, role in _SOCKETS.items()
    ]
    sockets += [(node.inputs["Displacement"], "height") for node in nodes if node.type == "OUTPUT_MATERIAL"]
    found: Found = {}
    for socket, wanted in sockets:
        for role, image, channel in _images_behind(socket, wanted):
            found.setdefault(role, (image, channel))
    if "color" in found and found.get("alpha") == (found["color"][0], 3):
        del found["alpha"]  # it comes with the colour
    return _as_photographed(found)
