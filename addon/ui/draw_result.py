"""The part of the panel that shows what was made."""

from typing import Any, cast

import bpy

from ..delivery.results import is_on, is_try, task_behind
from ..files.product import FLOW
from ..files.recipe import RECIPE_PROPERTY
from ..files.texton import SAMPLE, TEXTON_PROPERTY
from ..media.images import path_of
from ..nodes import placement, surface
from ..nodes.materials import active_material, can_be_wired
from ..nodes.roles import ROLE
from ..nodes.tracing import images_in
from . import background, history
from .draw_settings import LABEL_SHARE
from .editors import solid_viewports
from .icons import icons
from .player import player
from .properties import panel_of
from .results import can_be_upscaled, shown_result
from .status import LIVE, status
from .widgets import draw_notes, draw_text, job_button, picture_button, units_across

_PICTURE = 5


def has_result(context: bpy.types.Context) -> bool:
    return bool(background.running or shown_result(context))


def _draw_actions(layout: bpy.types.UILayout, result: Any) -> None:
    column = layout.column(align=True)
    row = column.row(align=True)
    row.operator(
        "texloom.keep",
        text="Keep" if is_try(result) else "Kept",
        icon="UNPINNED" if is_try(result) else "PINNED",
    )
    if isinstance(result, bpy.types.Sound):
        text, icon = ("Stop", "PAUSE") if player.is_playing else ("Play", "PLAY_SOUND")
        row.operator("texloom.play", text=text, icon=cast(Any, icon))
        row.operator("texloom.save", text="Save", icon="FILE_TICK")
    elif result.source == "SEQUENCE":
        column.operator("wm.path_open", text="Open Folder", icon="FILE_FOLDER").filepath = str(
            path_of(result).parent
        )
    elif result.get(ROLE) == SAMPLE or result.get(TEXTON_PROPERTY):
        column.operator("texloom.save_texton", text="Save...", icon="FILE_TICK")
    else:
        column.operator("texloom.save", text="Save...", icon="FILE_TICK")
        export = column.row(align=True)
        export.enabled = result in images_in(active_material())
        job_button(export, "texloom.export", text="Export...", icon="EXPORT")
    column.operator("texloom.load_recipe", text="Its Settings", icon="IMPORT")


def _draw_upscaling(layout: bpy.types.UILayout) -> None:
    split = layout.split(factor=LABEL_SHARE)
    split.label(text="Upscale")
    row = split.row(align=True)
    for factor in "248":
        job_button(row, "texloom.upscale", text=f"{factor}×").factor = factor


def _draw_history(layout: bpy.types.UILayout, context: bpy.types.Context, result: Any) -> None:
    row = layout.row(align=True)
    size = min(2.5, units_across(context) / len(history.entries))
    for index, entry in enumerate(history.entries):
        is_current = result is not None and entry.recipe == result[RECIPE_PROPERTY]
        picture_button(row, "texloom.go_back", entry.icon, size, is_current).index = index


def _draw_surface(layout: bpy.types.UILayout, context: bpy.types.Context, result: Any) -> None:
    material, task = cast(Any, active_material()), task_behind(result)
    column = layout.column(align=True)
    column.enabled = can_be_wired(material)
    if surface.has_relief(material):
        row = column.row(align=True)
        row.prop(material, "texloom_depth", slider=True)
        row.prop(material, "texloom_invert", text="", icon="ARROW_LEFTRIGHT")
    if surface.displacement_node(material):
        column.prop(material, "texloom_displace", toggle=True, icon="MOD_DISPLACE")
        if material.texloom_displace:
            column.prop(material, "texloom_relief_depth")
    if not surface.has_relief(material) and task and "derive" in task.specs():
        job_button(column, "texloom.add_relief", text="Add Relief", icon="MOD_DISPLACE")
    if surface.has_roughness(material):
        column.prop(material, "texloom_roughness", slider=True)
    if glow := surface.glow_input(material):
        column.prop(glow, "default_value", text="Glow")
    if solid_viewports(context) and (surface.has_relief(material) or placement.repeats(material) != 1):
        layout.operator("texloom.show_material", icon="MATERIAL")


def draw_result(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    result = shown_result(context)
    is_image = isinstance(result, bpy.types.Image)
    live = icons.get(LIVE) if background.running else 0
    row = layout.row()
    if live or is_image:
        row.template_icon(live or layout.icon(result), scale=_PICTURE)
    if result:
        _draw_actions(row, result)
    if len(history.entries) > 1 and not isinstance(result, bpy.types.Sound):
        _draw_history(layout, context, result)
    if is_image and placement.has_mapping(active_material()) and is_on(result, active_material()):
        _draw_surface(layout, context, result)
    elif is_image and result.get(ROLE) != FLOW:
        layout.operator("texloom.put_on", icon="MATERIAL")
    if can_be_upscaled(result):
        _draw_upscaling(layout)
    notes = status.notes if status.applies(panel_of(context)) and not status.preview_task else []
    if is_image and result.source == "SEQUENCE" and not notes:
        draw_text(layout, context, result.filepath.removesuffix(path_of(result).name), "FILE_FOLDER")
    draw_notes(layout, context, notes)
