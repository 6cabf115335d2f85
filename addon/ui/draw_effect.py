"""The part of the panel about what the active material does live, in its nodes."""

from typing import Any

import bpy

from ..nodes import placement
from ..nodes.effects.lookups import lookups_of
from ..nodes.effects.placer import UNTILING
from ..nodes.effects.stack import EFFECTS, Entry, entries_of
from ..nodes.effects.survey import image_nodes
from ..nodes.materials import active_material
from ..nodes.tracing import images_in, is_made_for_mesh
from ..nodes.uv_lengths import shown_uv_lengths
from .editors import solid_viewports
from .widgets import draw_text, job_button

_MOST_UNEVEN = 0.3  # of the surface; a UV sphere's poles are less


class TEXLOOM_MT_effects(bpy.types.Menu):
    bl_label = "Add Effect"

    def draw(self, context: bpy.types.Context) -> None:
        present = {entry.name for entry in entries_of(active_material())}
        for effect in (one for one in EFFECTS.values() if one.group and one.name not in present):
            self.layout.operator("texloom.add_effect", text=effect.label).effect = effect.name.upper()
        self.layout.separator()
        self.layout.operator_context = "INVOKE_DEFAULT"
        self.layout.operator("texloom.cover_with", text="Cover With...")


def _lies_badly(target: Any) -> bool:
    if target.type != "MESH" or target.mode == "EDIT" or lookups_of(target.active_material).is_on_shape:
        return False
    known = shown_uv_lengths(target, target.active_material)
    return known is None or known.uneven > _MOST_UNEVEN


def _draw_placement(layout: bpy.types.UILayout, context: bpy.types.Context, material: Any) -> None:
    target = context.view_layer.objects.active
    is_on_target = target is not None and target.active_material == material
    if image_nodes(material):
        layout.row().prop(material, "texloom_projection", expand=True)
        if is_on_target and _lies_badly(target):
            draw_text(layout, context, "This UV map cannot keep the proportions. Choose Box.", "INFO")
    column = layout.column(align=True)
    row = column.row(align=True)
    row.operator("texloom.set_size", text="Real Size...", icon="DRIVER_DISTANCE")
    row.operator("texloom.refit", text="", icon="FILE_REFRESH")
    if is_on_target:
        column.prop(target, "texloom_tile_size")
    if not placement.is_box(material):
        column.prop(material, "texloom_repeats")
    column.prop(material, "texloom_rotation")
    column.prop(material, "texloom_offset", index=0, text="Offset X")
    column.prop(material, "texloom_offset", index=1, text="Offset Y")


def _draw_entry(layout: bpy.types.UILayout, entry: Entry) -> None:
    column = layout.box().column(align=True)
    row = column.row()
    row.label(text=entry.label, translate=False)
    if entry.is_removable:
        row.operator("texloom.remove_effect", text="", icon="X", emboss=False).effect = entry.name.upper()
    for socket in entry.controls:
        (column.row() if socket.type == "RGBA" else column).prop(socket, "default_value", text=socket.name)


def draw_live_nodes(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    material = active_material()
    if placement.has_mapping(material) and not any(map(is_made_for_mesh, images_in(material))):
        _draw_placement(layout, context, material)
    entries = entries_of(material)
    for entry in entries:
        _draw_entry(layout, entry)
    if image_nodes(material) and not lookups_of(material).hides_repeats:
        row = layout.row(align=True)
        row.operator("texloom.untile", text=EFFECTS[UNTILING].label, icon="SEQ_CHROMA_SCOPE")
        if not placement.has_mapping(material):
            row.operator_menu_enum("texloom.untile", "projection", text="", icon="DOWNARROW_HLT")
    layout.menu("TEXLOOM_MT_effects", icon="ADD")
    if entries and solid_viewports(context):
        layout.operator("texloom.show_material", icon="MATERIAL")
    column = layout.column(align=True)
    job_button(column, "texloom.export", text="Export...", icon="EXPORT")
    job_button(column, "texloom.save_asset", text="Save to Asset Library...", icon="ASSET_MANAGER")
