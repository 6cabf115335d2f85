"""What each node of a material is for, and which of a shader's inputs each map drives."""

from typing import Any, Literal

import bpy

from ...core.inputs.maps import OTHER

ROLE = "texloom_role"  # the property that marks a node as ours
EFFECT = "texloom_effect"  # on the nodes of an effect: its name
CELL_MAP = "texloom_cell_map"  # on the image node of a cell map: a version, and the image that it is of
NORMAL_TURN, TILE_ASPECT = "normal turn adapter", "tile aspect"
_ENGINES: tuple[Literal["ALL", "CYCLES", "EEVEE"], ...] = ("ALL", "CYCLES", "EEVEE")
_INPUTS = {
    "color": ("Base Color", "Color"),
    "roughness": ("Roughness",),
    "metallic": ("Metallic",),
    "alpha": ("Alpha",),
    "normal": ("Normal",),
    "emission": ("Emission Color",),
    "specular": ("Specular IOR Level",),
    "transmission": ("Transmission Weight",),
}


def role_of(input_name: str) -> str:
    further = OTHER + input_name.lower().replace(" ", "_")
    return next((role for role, names in _INPUTS.items() if input_name in names), further)


def input_for(shader: bpy.types.Node, role: str) -> bpy.types.NodeSocket | None:
    return next((socket for socket in shader.inputs if role_of(socket.name) == role), None)


def own_node(tree: Any, role: str) -> Any:
    return next((node for node in (tree.nodes if tree else ()) if node.get(ROLE) == role), None)


def has_box_coordinates(tree: Any) -> bool:
    """Return whether our Mapping node gets the object's coordinates from us, in place of UVs."""
    mapping = own_node(tree, "mapping")
    sources = (link.from_socket for link in (mapping.inputs["Vector"].links if mapping else ()))
    return any(socket.name == "Object" and ROLE in socket.node for socket in sources)


def output_of(tree: Any) -> Any:
    return next(filter(None, map(tree.get_output_node, _ENGINES)), None)


def colored_shader(output: bpy.types.Node) -> Any:
    """Return the nearest shader behind an output that has a base colour, or else any colour."""
    feeding = [output]
    for node in feeding:
        for socket in (socket for socket in node.inputs if socket.type == "SHADER"):
            feeding += [link.from_node for link in socket.links if link.from_node not in feeding]
    shaders = (node for name in _INPUTS["color"] for node in feeding if name in node.inputs)
    return next((node for node in shaders if "VOLUME" not in node.type), None)
