"""Wrapped text, clickable pictures and buttons that wait for a job, which Blender's layouts lack."""

import re
from collections.abc import Iterable, Iterator
from types import SimpleNamespace
from typing import Any

import blf
import bpy

from . import background

_UNIT = 20  # pixels of a row, before the interface's scale
_MARGINS = 48  # of a sidebar: its tabs, and the panel's edges


def units_across(context: bpy.types.Context) -> float:
    """The panel's width, in the units that size an icon."""
    return (context.region.width / context.preferences.system.ui_scale - _MARGINS) / _UNIT


def text_units(context: bpy.types.Context, text: str) -> float:
    blf.size(0, context.preferences.ui_styles[0].widget.points)
    return blf.dimensions(0, text)[0] / _UNIT


def shortened(context: bpy.types.Context, name: str, width: float) -> str:
    """A header does not do this itself."""
    starts = range(max(len(name) - 4, 0), -1, -1)
    forms = (name, *(f"{name[:start]}…{name[-4:]}" for start in starts))
    return next((form for form in forms if text_units(context, form) <= width), "")


def _wrapped(context: bpy.types.Context, text: str, width: float) -> Iterator[str]:
    """Long paths and file names break after a separator."""
    line = ""
    for word in re.findall(r"[^ /\\_]{1,24}[ /\\_]*|[ /\\_]+", text):
        if line and text_units(context, (line + word).rstrip()) > width:
            yield line.rstrip()
            line = ""
        line += word
    yield line


def draw_text(
    layout: bpy.types.UILayout, context: bpy.types.Context, text: str, icon: Any, inset: float = 0
) -> None:
    """`inset` is the width that a box or a picture beside it takes."""
    column = layout.column(align=True)
    column.scale_y = 0.8
    width = units_across(context) - inset - (0.6 if icon == "NONE" else 1.8)
    for number, line in enumerate(_wrapped(context, text, width)):
        column.label(text=line, icon="BLANK1" if number and icon != "NONE" else icon, translate=False)


def job_button(layout: bpy.types.UILayout, operator: str, **looks: Any) -> Any:
    """Another operator stands in during a job, as Blender leaves a button disabled while it is pointed at."""
    if not background.running:
        return layout.operator(operator, **looks)
    layout.operator("texloom.wait", **looks)
    return SimpleNamespace()  # for the properties that the caller sets


def chooser_button(layout: bpy.types.UILayout, popover: str, **looks: Any) -> None:
    """It opens a popover that closes at the first click, as a menu does."""
    row = layout.row(align=True)
    row.operator_context = "INVOKE_DEFAULT"
    opener = row.operator("wm.call_panel", **looks)
    opener.name, opener.keep_open = popover, False


def picture_button(
    layout: bpy.types.UILayout, operator: str, icon: int, size: float, is_current: bool = False
) -> Any:
    """A button that takes no room, under a picture that takes no clicks."""
    cell = layout.column(align=True)
    beneath = cell.column()
    beneath.ui_units_y = 0.001
    button = beneath.column()
    button.scale_y = size
    properties = job_button(button, operator, text="", depress=is_current)
    cell.template_icon(icon, scale=size)
    return properties


def draw_notes(layout: bpy.types.UILayout, context: bpy.types.Context, notes: Iterable[str]) -> None:
    column = layout.column()
    for note in notes:
        draw_text(column, context, note, "DOT")
