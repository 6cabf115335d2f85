"""The top of the panel: the job, what it starts from, and Generate. It must fit a low editor."""

import time
from typing import Any

import bpy

from ...core.inputs.maps import OTHER
from ..delivery.images import lacks_home
from ..delivery.places import blender_specs
from ..delivery.targets import Targets
from ..tasks.choices import COLUMNS
from ..tasks.flows import OBSTACLES
from ..tasks.task import Input, Result
from . import background
from .icons import icons
from .photos import noticed_maps, photo_at_hand, sample_files
from .properties import PAINTED_MARK, Panel, panel_of, task_of
from .results import is_just_repaired
from .status import status, variations
from .widgets import draw_text, job_button, picture_button, units_across

_THUMBNAIL = 2.2


class TEXLOOM_UL_photos(bpy.types.UIList):
    def draw_item(  # type: ignore[override]
        self, context: Any, layout: Any, data: Any, item: Any, icon: int, owner: Any, name: str, index: int
    ) -> None:
        row, image = layout.row(align=True), item.image
        row.label(text=image.name if image else "Missing", icon_value=layout.icon(image) if image else 0)
        weight = row.row()
        weight.ui_units_x = 2.5
        weight.prop(item, "weight", text="", slider=True)
        row.operator("texloom.remove_photo", text="", icon="X", emboss=False).index = index


class TEXLOOM_MT_images(bpy.types.Menu):
    bl_label = "Add from This File"

    def draw(self, context: bpy.types.Context) -> None:
        for image in bpy.data.images:
            if image.source != "VIEWER" and not image.name.startswith("."):
                icon = self.layout.icon(image)
                self.layout.operator("texloom.add_photo", text=image.name, icon_value=icon).image = image.name


def _draw_photo_list(layout: bpy.types.UILayout, panel: Panel) -> None:
    if panel.exemplars:
        layout.template_list(
            "TEXLOOM_UL_photos", "", panel, "exemplars", panel, "photo_index", rows=2, maxrows=4
        )
    row = layout.row(align=True)
    row.operator("texloom.open_photos", text="Add Photos...", icon="FILEBROWSER")
    row.menu("TEXLOOM_MT_images", text="", icon="IMAGE_DATA")


def _draw_samples(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    files = sample_files()
    if files:
        layout.label(text="Or drop one here, or try:")
        row = layout.row(align=True)
        for file in files:
            size = min(3, units_across(context) / len(files))
            picture_button(row, "texloom.open_photos", icons.of_file(file), size).sample = file.name


def _draw_noticed_maps(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel = panel_of(context)
    roles = noticed_maps(panel.exemplar)[1]
    if roles and "maps" in task_of(panel).specs():
        layout.prop(panel, "with_maps", text=f"With {len(roles)} Map{'s' * (len(roles) > 1)}")
        names = ", ".join(role.removeprefix(OTHER).replace("_", " ") for role in roles)
        draw_text(layout, context, names.capitalize(), "NONE")


def _draw_main_input(layout: bpy.types.UILayout, context: bpy.types.Context, item: Input) -> None:
    panel = panel_of(context)
    block = getattr(panel, item.name)
    at_hand = photo_at_hand(context) if item.name == "exemplar" and not block else None
    row = layout.row()
    if item.kind != "sound" and (shown := block or at_hand):
        row.template_icon(layout.icon(shown), scale=_THUMBNAIL)
    column = row.column(align=True)
    column.label(text=at_hand.name if at_hand else item.label, translate=not at_hand)
    line = column.row(align=True)
    line.prop(panel, item.name, text="")
    if item is not task_of(panel).inputs[0]:
        line.operator("texloom.open_photos", text="", icon="FILEBROWSER").into = item.name
        return
    line.operator("texloom.open_photos", text="" if block or at_hand else "Open", icon="FILEBROWSER")
    if item.name == "exemplar" and block:
        _draw_noticed_maps(layout, context)
    elif item.name == "exemplar" and not at_hand:
        _draw_samples(layout, context)


def _is_marked_for_repair(panel: Panel) -> bool:
    photo = panel.exemplar
    may_be_erased = photo and (photo.is_dirty or (photo.depth in (32, 64) and not is_just_repaired(panel)))
    return bool(panel.mask or may_be_erased)


def _has_mesh(context: bpy.types.Context) -> bool:
    return getattr(context.view_layer.objects.active, "type", "") == "MESH"


def _draw_repair(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel = panel_of(context)
    row = layout.row(align=True)
    row.operator("texloom.paint_mask", icon="BRUSH_DATA")
    row.prop(panel, "mask", text="")
    row.operator("texloom.open_photos", text="", icon="FILEBROWSER").into = "mask"
    if is_just_repaired(panel):
        draw_text(layout, context, "The photo is now the repaired one. Paint a mask to go on.", "INFO")
    elif not panel.mask or panel.mask.get(PAINTED_MARK):
        draw_text(layout, context, "Paint white over what is to go. Erased pixels count too.", "INFO")


def _draw_home_choice(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    draw_text(layout, context, "Frames need a folder, or a saved .blend to lie beside.", "INFO")
    row = layout.row(align=True)
    row.prop(panel_of(context), "folder", text="")
    row.operator("wm.save_as_mainfile", text="", icon="FILE_TICK")


def _lacks_first_input(context: bpy.types.Context) -> bool:
    panel, task = panel_of(context), task_of(panel_of(context))
    first = task.inputs[0]
    if first.many:
        return len(panel.exemplars) < 2
    if first.section or getattr(panel, first.name):
        return False
    return first.name != "exemplar" or not (photo_at_hand(context) or panel.maps == "MATERIAL")


def _draw_buttons(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel, task = panel_of(context), task_of(panel_of(context))
    column = layout.column(align=True)
    main, others = column.row(align=True), column.row(align=True)
    main.scale_y = 1.5
    lacks_input = _lacks_first_input(context)
    if background.running:
        main.prop(context.window_manager, "texloom_progress", text="Working", slider=True)
        main.operator("texloom.cancel", text="", icon="CANCEL")
    elif lacks_input:
        main.operator("texloom.open_photos", text="Generate...", icon="PLAY").then_generate = True
    else:
        main.enabled = not task.repairs_photo or _is_marked_for_repair(panel)
        main.enabled &= not task.reads("mesh") or _has_mesh(context)
        main.operator(f"texloom.{task.name}", text="Generate", icon="PLAY")
    others.enabled = not lacks_input and (main.enabled or is_just_repaired(panel))
    if "seed" in task.specs():
        job_button(others, "texloom.try_again", text="Try Another", icon="FILE_REFRESH")
    if task.preview:
        label = "Preview" if task.preview.plays else task.preview.label
        job_button(others, f"texloom.{task.preview.name}", text=label, icon="IMGDISPLAY")


def _draw_variations(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    offered = variations.offered(panel_of(context))
    grid = (
        layout.grid_flow(row_major=True, columns=COLUMNS, even_columns=True, align=True)
        if offered
        else layout
    )
    for index, choice in enumerate(offered):
        cell = grid.column(align=True)
        picture_button(
            cell, "texloom.pick", variations.icon(index), units_across(context) / COLUMNS
        ).index = index
        job_button(cell, "texloom.pick", text=choice["label"]).index = index


def _draw_motion(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    if frames := variations.offered(panel_of(context)):
        frame = int(time.monotonic() * context.scene.render.fps) % len(frames)
        layout.template_icon(variations.icon(frame), scale=min(9, units_across(context)))


def _draw_problems(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    """Those of the last job while its settings stand, and else those that the next would meet."""
    panel = panel_of(context)
    if status.applies(panel) and status.error:
        draw_text(layout.box(), context, status.error, "ERROR", 0.6)
    if status.applies(panel) and status.done:
        draw_text(layout, context, status.done, "CHECKMARK")
    warnings = status.warnings if status.applies(panel) else []
    if not warnings and panel.material != "NONE" and "material" in blender_specs(task_of(panel)):
        has_obstacles = panel.around_selected and OBSTACLES in task_of(panel).inputs
        takes_selected = panel.selected and not has_obstacles and not task_of(panel).reads("mesh")
        warnings = Targets.of(panel.material.lower(), takes_selected).warnings()
    for warning in warnings:
        draw_text(layout, context, warning, "ERROR")


def draw_job(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel, task = panel_of(context), task_of(panel_of(context))
    row = layout.row(align=True)
    row.prop(panel, "task", text="")
    row.operator_menu_enum("texloom.preset", "preset", text="", icon="PRESET")
    for item in task.picked_inputs:
        if item.many:
            _draw_photo_list(layout, panel)
        elif not item.section and not item.optional:
            _draw_main_input(layout, context, item)
    if task.repairs_photo and not _lacks_first_input(context):
        _draw_repair(layout, context)
    if task.reads("mesh") and not _has_mesh(context):
        draw_text(layout, context, "Select the mesh to cover.", "INFO")
    if task.result is Result.SEQUENCE and lacks_home(panel.folder):
        _draw_home_choice(layout, context)
    if "use_as" in task.specs() and panel.use_as != "COLOR":
        layout.prop(panel, "use_as")
    _draw_buttons(layout, context)
    _draw_problems(layout, context)
    if task.preview and task.preview.plays:
        _draw_motion(layout, context)
    else:
        _draw_variations(layout, context)
