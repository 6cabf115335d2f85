"""The top of the panel: what to make, what it starts from, and Generate. It must fit a low editor."""

from typing import Any, cast

import bpy

from ...core.inputs.maps import OTHER
from ..delivery.places import blender_specs
from ..delivery.targets import Targets
from ..tasks.flows import OBSTACLES
from ..tasks.task import Input
from . import background
from .changes import acting_changes
from .modes import main_settings, shows_job
from .photos import noticed_maps, photo_at_hand
from .properties import PAINTED_MARK, Panel, panel_of, task_of
from .readiness import lacks_first_input, lacks_folder, next_step
from .status import status
from .widgets import chooser_button, draw_text

_THUMBNAIL = 2.2  # rows
_MAIN_BUTTON = 1.5  # rows
_WEIGHT_WIDTH = 3  # units


def draw_job_menu(layout: bpy.types.UILayout, panel: Panel) -> None:
    task = task_of(panel)
    layout.menu("TEXLOOM_MT_jobs", text=task.label, icon=cast(Any, task.icon))


def _draw_open_button(layout: bpy.types.UILayout, item: Input) -> None:
    row = layout.row()
    row.scale_y = _MAIN_BUTTON
    row.operator("texloom.open_photos", text=f"Open {item.label}...", icon="FILEBROWSER")


def _draw_invitation(layout: bpy.types.UILayout, context: bpy.types.Context, item: Input) -> None:
    """What stands in for the first input and for Generate, until there is one."""
    _draw_open_button(layout, item)
    row = layout.row()
    if not item.many:
        row.prop(panel_of(context), item.name, text="")
    if item.kind == "image":
        chooser_button(row, "TEXLOOM_PT_samples", text="Samples", icon="IMGDISPLAY")
    dropped = "two or more photos" if item.many else "a photo or a set of maps" if item.is_photo else "a file"
    draw_text(layout, context, f"Or drop {dropped} on this panel, and the work starts.", "NONE")


def _draw_photo_list(layout: bpy.types.UILayout, panel: Panel) -> None:
    column = layout.column(align=True)
    for index, entry in enumerate(panel.exemplars):
        row, image = column.row(align=True), entry.image
        icon = layout.icon(image) if image else 0
        row.label(text=image.name if image else "Missing", icon_value=icon, translate=False)
        weight = row.row(align=True)
        weight.ui_units_x = _WEIGHT_WIDTH
        weight.prop(entry, "weight", text="", slider=True)
        row.operator("texloom.remove_photo", text="", icon="X", emboss=False).index = index


def _draw_input(layout: bpy.types.UILayout, context: bpy.types.Context, item: Input) -> None:
    panel = panel_of(context)
    block = getattr(panel, item.name)
    at_hand = photo_at_hand(context) if item.name == "exemplar" and not block else None
    row = layout.row()
    if item.kind != "sound":
        row.template_icon(layout.icon(block or at_hand) if block or at_hand else 0, scale=_THUMBNAIL)
    column = row.column(align=True)
    column.label(text=at_hand.name if at_hand else item.label, translate=not at_hand)
    line = column.row(align=True)
    line.prop(panel, item.name, text="")
    opener = line.operator("texloom.open_photos", text="", icon="FILEBROWSER")
    opener.into = "" if item is task_of(panel).inputs[0] else item.name


def _draw_noticed_maps(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel, task = panel_of(context), task_of(panel_of(context))
    roles = noticed_maps(panel.exemplar)[1] if task.takes_one_photo and "maps" in task.specs() else []
    if roles:
        names = ", ".join(role.removeprefix(OTHER).replace("_", " ") for role in roles)
        draw_text(
            layout, context, f"{'Without' if panel.maps == 'NONE' else 'With'} its maps: {names}", "NONE"
        )


def _draw_inputs(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel, task = panel_of(context), task_of(panel_of(context))
    if task.takes_photo_list:
        layout.popover("TEXLOOM_PT_samples", text="Add Photo", icon="ADD")
        return
    for item in (item for item in task.picked_inputs if not item.section):
        _draw_input(layout, context, item)
    _draw_noticed_maps(layout, context)
    if task.repairs_photo:
        layout.operator("texloom.paint_mask", icon="BRUSH_DATA")
        if panel.mask and panel.mask.get(PAINTED_MARK):
            draw_text(layout, context, "Paint white over what is to go, in the Image Editor.", "INFO")


def _has_obstacles_selected(context: bpy.types.Context) -> bool:
    objects = context.view_layer.objects
    return any(one.type == "MESH" and one != objects.active for one in objects.selected)


def _draw_main_settings(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel = panel_of(context)
    for name in main_settings(task_of(panel)):
        if name == "liquid":
            layout.row().prop(panel, "fluid", expand=True)
        elif name == "speed" and panel.real_speed:
            continue
        elif name != "around_selected" or panel.around_selected or _has_obstacles_selected(context):
            layout.prop(panel, name)


def _draw_changes(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    """Nothing that is folded away may act unseen."""
    if changes := acting_changes(panel_of(context)):
        row = layout.box().row()
        draw_text(row, context, ", ".join(one.text for one in changes), "NONE", inset=2.4)
        row.menu("TEXLOOM_MT_reset", text="", icon="LOOP_BACK")


def _draw_generate(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel, step = panel_of(context), next_step(context)
    row = layout.row(align=True)
    row.scale_y = _MAIN_BUTTON
    row.enabled = not step
    if lacks_folder(panel):
        row.operator("texloom.choose_folder", text="Generate...", icon="PLAY")
    else:
        row.operator(f"texloom.{task_of(panel).name}", text="Generate", icon="PLAY").from_panel = True
    if step:
        draw_text(layout, context, step, "INFO")


def _draw_progress(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    row = layout.row(align=True)
    row.scale_y = _MAIN_BUTTON
    row.prop(context.window_manager, "texloom_progress", text="Working", slider=True)
    row.operator("texloom.cancel", text="", icon="CANCEL")


def _expected_warnings(context: bpy.types.Context) -> list[str]:
    panel, task = panel_of(context), task_of(panel_of(context))
    if panel.material == "NONE" or "material" not in blender_specs(task) or lacks_first_input(context):
        return []
    has_obstacles = panel.around_selected and OBSTACLES in task.inputs
    takes_selected = panel.selected and not has_obstacles and not task.reads("mesh")
    return Targets.of(panel.material.lower(), takes_selected).warnings()


def _draw_problems(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    """Those of the last job while its settings stand, and else those that the next would meet."""
    applies = status.applies(panel_of(context))
    if applies and status.error:
        draw_text(layout.box(), context, status.error, "ERROR", 0.6)
    if applies and status.done:
        draw_text(layout, context, status.done, "CHECKMARK")
    for warning in (applies and status.warnings) or _expected_warnings(context):
        draw_text(layout, context, warning, "ERROR")


def draw_job(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel, task = panel_of(context), task_of(panel_of(context))
    layout.row().prop(panel, "mode", expand=True)
    if shows_job(task):
        draw_job_menu(layout, panel)
    if task.takes_photo_list:
        _draw_photo_list(layout, panel)
    is_empty = lacks_first_input(context)
    if is_empty:
        _draw_invitation(layout, context, task.inputs[0])
    else:
        _draw_inputs(layout, context)
        _draw_main_settings(layout, context)
    _draw_changes(layout, context)
    if background.running:
        _draw_progress(layout, context)
    elif not is_empty:
        _draw_generate(layout, context)
    _draw_problems(layout, context)
