"""The part of the panel that shows what was made."""

from typing import Any, cast

import bpy

from ..delivery.results import is_on, is_try, task_behind
from ..files.product import FLOW
from ..files.texton import SAMPLE, TEXTON_PROPERTY
from ..media.images import path_of
from ..nodes.materials import active_material
from ..nodes.roles import ROLE
from ..tasks.choices import COLUMNS
from . import background, history
from .icons import icons
from .player import player
from .properties import panel_of, task_of
from .readiness import lacks_first_input, next_step
from .results import can_be_resized, is_just_repaired, result_of_mode
from .status import LIVE, status, variations
from .widgets import chooser_button, draw_notes, draw_text, job_button, picture_button, units_across

_PICTURE = 4.5  # rows


def has_result(context: bpy.types.Context) -> bool:
    return bool((background.running and icons.get(LIVE)) or result_of_mode(context))


def _draw_tries(layout: bpy.types.UILayout, context: bpy.types.Context, result: Any) -> None:
    panel, task = panel_of(context), task_of(panel_of(context))
    column = layout.column(align=True)
    again = column.column(align=True)
    again.enabled = not lacks_first_input(context) and (is_just_repaired(panel) or not next_step(context))
    if "seed" in task.specs():
        job_button(again, "texloom.try_again", text="Try Another", icon="FILE_REFRESH")
    if task.preview and not task.preview.plays:
        job_button(again, f"texloom.{task.preview.name}", text=task.preview.label, icon="IMGDISPLAY")
    if len(history.entries) > 1 and isinstance(result, bpy.types.Image):
        chooser_button(column, "TEXLOOM_PT_history", text="Earlier", icon="TIME")
    text, icon = ("Keep", "UNPINNED") if is_try(result) else ("Kept", "PINNED")
    column.operator("texloom.keep", text=text, icon=cast(Any, icon))


def _draw_variations(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    preview = task_of(panel_of(context)).preview
    offered = variations.offered(panel_of(context)) if preview and not preview.plays else []
    if not offered:
        return
    grid = layout.grid_flow(row_major=True, columns=COLUMNS, even_columns=True, align=True)
    for index, choice in enumerate(offered):
        cell = grid.column(align=True)
        size = units_across(context) / COLUMNS
        picture_button(cell, "texloom.pick", variations.icon(index), size).index = index
        caption = cell.row()
        caption.alignment = "CENTER"
        caption.label(text=choice["label"], translate=False)


def _draw_uses(layout: bpy.types.UILayout, result: Any) -> None:
    """What can be done with this kind of result. One that is on the material is saved from Export."""
    column = layout.column(align=True)
    if isinstance(result, bpy.types.Sound):
        text, icon = ("Stop", "PAUSE") if player.is_playing else ("Play", "PLAY_SOUND")
        column.operator("texloom.play", text=text, icon=cast(Any, icon))
        column.operator("texloom.save", text="Save...", icon="FILE_TICK")
        return
    is_assigned = is_on(result, active_material())
    if can_be_resized(result):
        column.menu("TEXLOOM_MT_resolution", text="Resolution: {} × {}".format(*result.size), translate=False)
    if not is_assigned and result.get(ROLE) != FLOW:
        column.operator("texloom.put_on", icon="MATERIAL")
    if result.source == "SEQUENCE":
        opener = column.operator("wm.path_open", text="Open Folder", icon="FILE_FOLDER")
        opener.filepath = str(path_of(result).parent)
    elif result.get(ROLE) == SAMPLE or result.get(TEXTON_PROPERTY):
        column.operator("texloom.save_texton", text="Save Texton...", icon="FILE_TICK")
    elif not is_assigned or not getattr(task_behind(result), "result_tiles", True):
        column.operator("texloom.save", text="Save Images...", icon="FILE_TICK")


def _draw_notes(layout: bpy.types.UILayout, context: bpy.types.Context, result: Any) -> None:
    notes = status.notes if status.applies(panel_of(context)) and not status.preview_task else []
    if getattr(result, "source", "") == "SEQUENCE" and not notes:
        draw_text(layout, context, result.filepath.removesuffix(path_of(result).name), "FILE_FOLDER")
    if notes:
        header, body = cast(Any, layout).panel("texloom_notes", default_closed=True)
        header.label(text="Notes")
        if body:
            draw_notes(body, context, notes)


def draw_result(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    result = result_of_mode(context)
    live = icons.get(LIVE) if background.running else 0
    row = layout.row()
    if live or isinstance(result, bpy.types.Image):
        row.template_icon(live or layout.icon(result), scale=_PICTURE)
    if result:
        _draw_tries(row, context, result)
        _draw_variations(layout, context)
        _draw_uses(layout, result)
        _draw_notes(layout, context, result)
