"""The inputs of the effect that the active material has."""

import bpy

from ..nodes.effects.mounting import effect_of, placers
from ..nodes.materials import active_material
from .editors import solid_viewports


def draw_effect(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    for node in placers(active_material()):
        column = layout.column(align=True)
        for socket in (socket for socket in node.inputs if socket.type == "VALUE" and not socket.is_linked):
            column.prop(socket, "default_value", text=socket.name)
    if effect_of(active_material()):
        layout.operator("texloom.take_off", icon="X")
        if solid_viewports(context):
            layout.operator("texloom.show_material", icon="MATERIAL")
