"""The settings under Advanced. Which appear, and where, follows from their declarations."""

import time

import bpy
import numpy as np

from ...core.settings.flow import FROM_EXEMPLAR
from ...core.settings.spec import Spec
from ..tasks.task import Input
from .changes import changes_in, further_settings
from .corrections import is_corrected
from .draw_corrections import draw_corner_button, draw_preview_button
from .draw_job import draw_job_menu
from .icons import icons
from .masks import palette_of
from .modes import mode_of, shows_job
from .properties import Panel, panel_of, task_of
from .results import shown_result
from .status import PREVIEW, status, variations
from .widgets import draw_notes, draw_text, job_button, text_units, units_across

_LABEL_SHARE = 0.42  # of a row that has a menu or a field beside its label, unless the label needs more
_LABEL_MARGIN = 0.7  # units
_LARGEST_PREVIEW = 9  # rows


def in_section(panel: Panel, section: str) -> tuple[list[Input], dict[str, Spec]]:
    inputs, specs = further_settings(panel)
    return (
        [item for item in inputs if item.section == section],
        {name: spec for name, spec in specs.items() if spec.section == section},
    )


def _draw_setting(layout: bpy.types.UILayout, panel: Panel, name: str, spec: Spec) -> None:
    """Each takes the whole width that its label needs, since a sidebar is narrow."""
    if name == "seed":
        row = layout.row(align=True)
        row.prop(panel, name)
        row.operator("texloom.new_seed", text="", icon="FILE_REFRESH")
    elif name.endswith("method"):
        column = layout.column(align=True)
        column.label(text=spec.label)
        column.prop(panel, name, text="")
    elif name == "vertex_group" and (target := bpy.context.view_layer.objects.active):
        _labelled(layout, spec.label).prop_search(panel, name, target, "vertex_groups", text="")
    elif name == "direction" and panel.direction == "STROKES":
        _labelled(layout, spec.label).prop(panel, name, text="")
        _labelled(layout, "Draw On").prop(
            bpy.context.tool_settings, "annotation_stroke_placement_view3d", text=""
        )
        draw_text(
            layout, bpy.context, "Choose Surface, and draw on the mesh while holding D.", "GREASEPENCIL"
        )
    elif spec.choices or isinstance(spec.default, str):
        _labelled(layout, spec.label).prop(panel, name, text="")
    else:
        layout.prop(panel, name)


def _labelled(layout: bpy.types.UILayout, label: str) -> bpy.types.UILayout:
    needed = (text_units(bpy.context, label) + _LABEL_MARGIN) / units_across(bpy.context)
    split = layout.split(factor=min(max(_LABEL_SHARE, needed), 0.7))
    split.label(text=label)
    return split.row(align=True)


def _draw_declared(layout: bpy.types.UILayout, panel: Panel, section: str) -> None:
    inputs, specs = in_section(panel, section)
    # The result's Resolution menu upscales it.
    names = [name for name in specs if name not in ("height", "upscale")]
    for name in sorted(
        names, key=lambda name: (name != "own_size", name != "width", not name.endswith("method"))
    ):
        if name == "width":
            size = layout.column(align=True)
            size.active = not ("own_size" in specs and panel.own_size)
            size.prop(panel, "width")
            size.prop(panel, "height")
        else:
            _draw_setting(layout, panel, name, specs[name])
    for item in inputs:
        row = _labelled(layout, item.label)
        row.prop(panel, item.name, text="")
        row.operator("texloom.open_photos", text="", icon="FILEBROWSER").into = item.name


def _draw_photo_tools(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel = panel_of(context)
    if task_of(panel).takes_one_photo:
        draw_corner_button(layout, panel)
    if is_corrected(panel):
        draw_preview_button(layout, panel)
    # Corners have replaced the crop, which shows only where an older file or recipe has one.
    if any(one.section == "Crop" for one in changes_in(panel)):
        _draw_declared(layout, panel, "Crop")


def _draw_flow_tools(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel = panel_of(context)
    if panel.geometry == "STROKES":
        draw_text(layout, context, "Draw in the Image Editor while holding D.", "GREASEPENCIL")
    if task_of(panel).takes_one_photo or panel.geometry.lower() not in FROM_EXEMPLAR:
        job_button(layout, "texloom.streamlines", text="Preview Flow", icon="FORCE_TURBULENCE")
    if status.preview_task == "streamlines" and status.applies(panel):
        layout.template_icon(icons.get(PREVIEW), scale=min(_LARGEST_PREVIEW, units_across(context)))
        draw_notes(layout, context, status.notes)


def _draw_motion_tools(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    preview = task_of(panel_of(context)).preview
    if not (preview and preview.plays):
        return
    job_button(layout, f"texloom.{preview.name}", text="Preview Motion", icon="PLAY")
    if frames := variations.offered(panel_of(context)):
        frame = int(time.monotonic() * context.scene.render.fps) % len(frames)
        layout.template_icon(variations.icon(frame), scale=min(_LARGEST_PREVIEW, units_across(context)))


def _draw_layout_tools(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel = panel_of(context)
    layout.operator("texloom.paint_mask", text="Paint Layout", icon="BRUSH_DATA").into = "layout"
    row = layout.row(align=True)
    for number, color in enumerate([] if panel.photo_layout else palette_of(panel.layout)):
        name = f"swatch {color}"
        if not icons.get(name):
            icons.set(name, np.full((32, 32, 3), color, np.float32))
        button = row.operator("texloom.paint_mask", text=str(number + 1), icon_value=icons.get(name))
        button.into, button.color = "layout", number


def _draw_obstacle_tools(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    layout.operator("texloom.paint_mask", text="Paint Obstacles", icon="BRUSH_DATA").into = "obstacles"


def _draw_spot_tools(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    layout.operator("texloom.load_texton", text="Load Texton...", icon="FILEBROWSER")


# The sections in their order, each with what it draws above its settings.
SECTIONS = {
    "Photo": _draw_photo_tools,
    "Maps": None,
    "Layout": _draw_layout_tools,
    "Flow": _draw_flow_tools,
    "Motion": _draw_motion_tools,
    "Obstacles": _draw_obstacle_tools,
    "Spots": _draw_spot_tools,
    "Output": None,
}


def has_section(panel: Panel, section: str) -> bool:
    method = task_of(panel).methods.get(panel.method.lower())
    if section == "Flow" and method and not method.follows_flow:
        return False
    return any(in_section(panel, section))


def draw_section(layout: bpy.types.UILayout, context: bpy.types.Context, section: str) -> None:
    if draw_tools := SECTIONS[section]:
        draw_tools(layout, context)
    _draw_declared(layout, panel_of(context), section)


def draw_advanced(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel, task = panel_of(context), task_of(panel_of(context))
    row = layout.row()
    if mode_of(task).jobs[1:] and not shows_job(task):
        draw_job_menu(row, panel)
    row.operator_menu_enum("texloom.preset", "preset", text="Presets")
    if shown_result(context):
        layout.operator("texloom.load_recipe", icon="IMPORT")
    for section in ("", "Extras"):
        _draw_declared(layout, panel, section)
