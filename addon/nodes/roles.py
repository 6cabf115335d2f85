"""Which of a shader's inputs each map drives."""

import bpy

from ...core.inputs.maps import OTHER

ROLE = "texloom_role"  # the property that marks a node as ours
EFFECT = "texloom_effect"  # on the nodes of an effect: its name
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
