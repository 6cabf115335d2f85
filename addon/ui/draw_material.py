"""The part of the panel that changes the active material at once, in its nodes."""

import math
from typing import Any, cast

import bpy

from ..delivery.results import is_on, task_behind
from ..nodes import placement, surface
from ..nodes.effects.lookups import lookups_of
from ..nodes.effects.placer import UNTILING
from ..nodes.effects.stack import EFFECTS, Entry, entries_of
from ..nodes.effects.survey import image_nodes
from ..nodes.links import nodes_of
from ..nodes.materials import active_material, can_be_wired
from ..nodes.real_size import UNITS
from ..nodes.tracing import images_in, is_made_for_mesh
from ..nodes.uv_lengths import shown_uv_lengths
from .editors import solid_viewports
from .results import shown_result
from .widgets import draw_text, job_button

_MOST_UNEVEN = 0.3  # of the surface; a UV sphere's poles are less
_AMOUNT = "Amount"
# Released node groups have other names for what the panel calls so.
_LABELS = {"Scale": "Tiling", "Size": "Tile Size"}


def has_live_controls() -> bool:
    material = active_material()
    is_textured = any(node.type == "GROUP" or node.type.startswith("TEX_") for node in nodes_of(material))
    return can_be_wired(material) and is_textured


def can_be_placed(material: bpy.types.Material | None) -> bool:
    has_mapping = can_be_wired(material) and placement.has_mapping(material)
    return has_mapping and not any(map(is_made_for_mesh, images_in(material)))


def _lies_badly(target: Any) -> bool:
    if target.type != "MESH" or target.mode == "EDIT" or lookups_of(target.active_material).is_on_shape:
        return False
    known = shown_uv_lengths(target, target.active_material)
    return known is None or known.uneven > _MOST_UNEVEN


def _draw_real_size(layout: bpy.types.UILayout, context: bpy.types.Context, target: Any) -> None:
    material = target.active_material
    fit = placement.fit_of(material)
    row = layout.row(align=True)
    row.menu("TEXLOOM_MT_measures", text=next(one.label for one in UNITS if one.name == fit.unit))
    row.prop(target, "texloom_real_size", text="")
    if fit.is_real and not math.isclose(
        placement.size_on(target, material), placement.size(material), rel_tol=0.01
    ):
        layout.operator("texloom.refit", icon="FILE_REFRESH")
    elif fit.is_estimate:
        draw_text(layout, context, "An estimate: type the real size.", "INFO")
    if image_nodes(material) and _lies_badly(target):
        draw_text(layout, context, "This UV map stretches the texture.", "ERROR")
        layout.prop_enum(material, "texloom_projection", "BOX", text="Use Box Projection")


def _draw_surface(layout: bpy.types.UILayout, context: bpy.types.Context, material: Any) -> None:
    column, result = layout.column(align=True), shown_result(context)
    task = task_behind(result) if result and is_on(result, material) else None
    if surface.has_relief(material):
        column.prop(material, "texloom_depth", slider=True)
    elif task and "derive" in task.specs():
        job_button(column, "texloom.add_relief", text="Add Relief", icon="MOD_DISPLACE")
    if surface.has_roughness(material):
        column.prop(material, "texloom_roughness", slider=True)
    if glow := surface.glow_input(material):
        column.prop(glow, "default_value", text="Glow")
    if surface.displacement_node(material):
        row = layout.row()
        row.prop(material, "texloom_displace")
        if material.texloom_displace:
            row.prop(material, "texloom_relief_depth", text="")


def _further_controls(entry: Entry, material: bpy.types.Material) -> list[Any]:
    """The real size does what Hide Repeats' own scale would, so that shows only once it has been set."""
    sockets = [one for one in entry.controls if one.name != _AMOUNT]
    if not placement.has_mapping(material):
        return sockets
    return [one for one in sockets if not (one.name == "Scale" and one.default_value == 1)]


def _draw_entry(layout: bpy.types.UILayout, entry: Entry, number: int, material: bpy.types.Material) -> None:
    """An effect with an amount takes one row, which unfolds to its other controls."""
    amount = next((one for one in entry.controls if one.name == _AMOUNT), None)
    is_folded = amount is not None or entry.name == UNTILING
    header, body = cast(Any, layout).panel(f"texloom_{entry.name}_{number}", default_closed=is_folded)
    if amount:
        header.prop(amount, "default_value", text=entry.label, translate=False)
    else:
        header.label(text=entry.label, translate=False)
    if entry.is_removable:
        header.operator("texloom.remove_effect", text="", icon="X", emboss=False).effect = entry.name.upper()
    if not body:
        return
    column = body.column(align=True)
    for socket in _further_controls(entry, material):
        row = column.row() if socket.type == "RGBA" else column
        row.prop(socket, "default_value", text=_LABELS.get(socket.name, socket.name))


def _draw_effects(layout: bpy.types.UILayout, material: bpy.types.Material) -> None:
    row = layout.row(align=True)
    if image_nodes(material) and not lookups_of(material).hides_repeats:
        row.operator("texloom.untile", text=EFFECTS[UNTILING].label)
    row.menu("TEXLOOM_MT_effects")
    names: list[str] = []
    for entry in entries_of(material):
        _draw_entry(layout, entry, names.count(entry.name), material)
        names.append(entry.name)


def draw_material(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    material, target = active_material(), context.view_layer.objects.active
    if can_be_placed(material) and target and target.active_material == material:
        _draw_real_size(layout, context, target)
    if placement.has_mapping(material):
        _draw_surface(layout, context, material)
    _draw_effects(layout, material)
    if solid_viewports(context):
        layout.operator("texloom.show_material", icon="MATERIAL")
    layout.menu("TEXLOOM_MT_export", icon="EXPORT")


def draw_mapping(layout: bpy.types.UILayout, material: Any) -> None:
    if image_nodes(material):
        layout.row().prop(material, "texloom_projection", expand=True)
    column = layout.column(align=True)
    if not placement.is_box(material):
        column.prop(material, "texloom_repeats")
    column.prop(material, "texloom_rotation")
    column.prop(material, "texloom_offset", index=0, text="Offset X")
    column.prop(material, "texloom_offset", index=1, text="Offset Y")
    if surface.has_relief(material):
        layout.prop(material, "texloom_invert")
    layout.operator("texloom.refit", icon="FILE_REFRESH")
