"""The part of the panel about what the active material does live, in its nodes."""

import bpy

from ..nodes.baking import has_live_nodes
from ..nodes.effects.mounting import effect_of, placers
from ..nodes.effects.survey import image_nodes
from ..nodes.layering import border_nodes
from ..nodes.materials import active_material
from .editors import solid_viewports


def draw_live_nodes(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    material = active_material()
    for node in (*placers(material), *border_nodes(material)):
        column = layout.column(align=True)
        for socket in (socket for socket in node.inputs if socket.type == "VALUE" and not socket.is_linked):
            column.prop(socket, "default_value", text=socket.name)
    row = layout.row(align=True)
    if effect_of(material):
        row.operator("texloom.take_off", icon="X")
    elif image_nodes(material):
        row.operator("texloom.untile", icon="SEQ_CHROMA_SCOPE")
        row.operator_menu_enum("texloom.untile", "projection", text="", icon="DOWNARROW_HLT")
    layout.operator("texloom.cover_with", text="Cover With...", icon="OVERLAY")
    if (effect_of(material) or border_nodes(material)) and solid_viewports(context):
        layout.operator("texloom.show_material", icon="MATERIAL")
    if has_live_nodes(material):
        layout.operator("texloom.export", text="Export...", icon="EXPORT")
