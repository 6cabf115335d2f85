"""The part of the panel that shows the photo before and after it was corrected."""

from typing import Any, cast

import bpy

from ...core.monitor import Corrections
from . import background
from .corrections import AFTER, BEFORE, SWITCHES, corrected, is_corrected, is_on, preview_arguments
from .icons import icons
from .properties import Panel, panel_of, task_of
from .results import is_made_of_photo, shown_result
from .widgets import job_button, units_across

_LARGEST_PICTURE = 8  # rows


def has_corrections(context: bpy.types.Context) -> bool:
    panel = panel_of(context)
    return is_corrected(panel) and (
        corrected.is_about(panel) or is_made_of_photo(shown_result(context), panel)
    )


def draw_corner_button(layout: bpy.types.UILayout, panel: Panel) -> None:
    text = "Edit Corners" if panel.corners else "Mark Corners"
    layout.operator("texloom.mark_corners", text=text, icon="MOD_LATTICE")


def draw_preview_button(layout: bpy.types.UILayout, panel: Panel) -> None:
    preview = job_button(layout, "texloom.photo_preview", text="Preview Corrections", icon="HIDE_OFF")
    for name, value in preview_arguments(panel).items():
        setattr(preview, name, value)


def _draw_pictures(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    split = layout.split(align=True)
    for name in (BEFORE, AFTER):
        column = split.column(align=True)
        column.template_icon(icons.get(name), scale=min(_LARGEST_PICTURE, units_across(context) / 2))
        caption = column.row()
        caption.alignment = "CENTER"
        caption.label(text=name.title())


def _outcomes(found: Corrections) -> dict[str, str]:
    done = {
        "straighten": found.is_straightened and "Done",
        "lighting": found.is_relit and "Done",
        "strays": found.left_out > 0 and f"{max(found.left_out, 0.01):.0%}",
    }
    return {name: text or "No change" for name, text in done.items()}


def _draw_switches(layout: bpy.types.UILayout, panel: Panel) -> None:
    column = layout.column(align=True)
    outcomes = _outcomes(corrected.found) if corrected.found and corrected.applies(panel) else {}
    for name in SWITCHES:
        row = column.row()
        left, right = row.row(), row.row()
        left.alignment, right.alignment, right.active = "LEFT", "RIGHT", False
        icon = "CHECKBOX_HLT" if is_on(panel, name) else "CHECKBOX_DEHLT"
        label = task_of(panel).specs()[name].label
        job_button(
            left, "texloom.switch_correction", text=label, icon=cast(Any, icon), emboss=False
        ).name = name
        right.label(text=outcomes.get(name, "") if is_on(panel, name) else "")


def draw_corrections(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel = panel_of(context)
    # The last pictures stay during a job, so that the switches do not move under the pointer.
    if corrected.applies(panel) or (background.running and corrected.is_about(panel)):
        _draw_pictures(layout, context)
    else:
        draw_preview_button(layout, panel)
    _draw_switches(layout, panel)
    draw_corner_button(layout, panel)
