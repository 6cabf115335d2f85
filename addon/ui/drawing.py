"""The parts of the panels. Which settings appear, and where, follows from their declarations."""

import textwrap
from typing import Literal

import bpy

from ...core.settings.flow import FROM_EXEMPLAR
from ...core.settings.spec import Spec, matters
from ..nodes import surface
from ..tasks import TASKS
from ..tasks.task import Input, Result, Task
from . import background
from .delivery import lacks_home
from .places import blender_specs
from .properties import Panel, panel_name, panel_of, read_value
from .status import status

_HELPERS = {"synthesize": "variations", "mix": "mix_strip"}
_PIXELS_PER_LETTER = 6.6


def current_task(context: bpy.types.Context) -> Task:
    return TASKS[panel_of(context).task.lower()]


def shown(context: bpy.types.Context, section: str) -> tuple[list[Input], list[str]]:
    """The images and the settings that matter now in a section."""
    panel, task = panel_of(context), current_task(context)

    specs = blender_specs(task)
    values = {name: read_value(panel, panel_name(name, spec), spec) for name, spec in specs.items()}

    def belongs(item: Input | Spec) -> bool:
        return item.section == section and matters(item.when, values)

    return list(filter(belongs, task.inputs)), [
        panel_name(name, spec) for name, spec in specs.items() if belongs(spec)
    ]


def _draw_picker(layout: bpy.types.UILayout, panel: Panel, name: str, label: str) -> None:
    column = layout.column()
    column.use_property_split = False
    column.label(text=label)
    column.template_ID(panel, name, open="sound.open" if name == "sound" else "image.open")
    if name != "sound" and (image := getattr(panel, name)):
        column.template_icon(layout.icon(image), scale=5)


def _draw_photo_list(layout: bpy.types.UILayout, panel: Panel) -> None:
    for index, entry in enumerate(panel.exemplars):
        row = layout.box().row()
        row.use_property_split = False
        if entry.image:
            row.template_icon(layout.icon(entry.image), scale=2.2)
        column = row.column()
        column.template_ID(entry, "image", open="image.open")
        line = column.row(align=True)
        line.prop(entry, "weight", slider=True)
        line.operator("texloom.photo_list", text="", icon="TRASH").remove = index
    layout.operator("texloom.photo_list", text="Add a Photo" if panel.exemplars else "Add Photos", icon="ADD")


def _draw_inputs(layout: bpy.types.UILayout, panel: Panel, inputs: list[Input]) -> None:
    for item in inputs:
        if item.many:
            _draw_photo_list(layout, panel)
        elif item.role:
            layout.template_ID(panel, item.name, open="image.open", text=item.label)
        else:
            _draw_picker(layout, panel, item.name, item.label)


def _draw_previews(layout: bpy.types.UILayout) -> None:
    if not status.choices:
        for icon in status.icons:
            layout.template_icon(icon, scale=8)
        return
    grid = layout.grid_flow(row_major=True, columns=3, even_columns=True, align=True)
    for index, (icon, choice) in enumerate(zip(status.icons, status.choices, strict=True)):
        cell = grid.column(align=True)
        cell.template_icon(icon, scale=3.2)
        cell.operator("texloom.pick", text=choice["label"]).index = index


def draw_section(layout: bpy.types.UILayout, context: bpy.types.Context, section: str) -> None:
    layout.use_property_split, layout.use_property_decorate = True, False
    panel = panel_of(context)
    images, names = shown(context, section)
    if not section:
        _draw_inputs(layout, panel, images)
    for name in sorted(
        names, key=lambda name: (not name.endswith("method"), name not in ("width", "height"))
    ):
        if name == "width":
            size = layout.column(align=True)
            size.active = not ("own_size" in names and panel.own_size)
            size.prop(panel, "width")
            size.prop(panel, "height")
        elif name == "seed":
            row = layout.row(align=True)
            row.prop(panel, name)
            row.operator("texloom.new_seed", text="", icon="FILE_REFRESH")
        elif name != "height":
            layout.prop(panel, name)
    if section:
        _draw_inputs(layout, panel, images)


def draw_text(
    layout: bpy.types.UILayout,
    context: bpy.types.Context,
    text: str,
    icon: Literal["INFO", "ERROR", "GREASEPENCIL", "FILE_FOLDER"],
) -> None:
    """Labels do not wrap by themselves."""
    letters = (context.region.width / context.preferences.system.ui_scale - 70) / _PIXELS_PER_LETTER
    column = layout.column(align=True)
    column.scale_y = 0.8
    for number, line in enumerate(textwrap.wrap(text, max(12, int(letters)))):
        column.label(text=line, icon="BLANK1" if number else icon, translate=False)


def draw_photo_tools(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel, task = panel_of(context), current_task(context)
    has_one_photo = any(item.name == "exemplar" for item in task.inputs)
    row = layout.row(align=True)
    if has_one_photo:
        row.operator(
            "texloom.mark_corners",
            text="Edit Corners" if panel.corners else "Mark Corners",
            icon="MOD_LATTICE",
        )
    if panel.corners:
        row.operator("texloom.clear_corners", text="" if has_one_photo else "Clear Corners", icon="X")
    if has_one_photo:
        preview = layout.operator("texloom.photo_preview", text="Preview Photo", icon="HIDE_OFF")
        for name in ("lighting", "strays"):  # Tileable Photo has its own
            setattr(preview, name, getattr(panel, panel_name(name, task.specs()[name])))
    # Corners have replaced the crop, which shows only where an older file or recipe has one.
    crop = shown(context, "Crop")[1]
    if any(getattr(panel, name) for name in crop):
        draw_section(layout, context, "Crop")


def draw_surface(layout: bpy.types.UILayout, material: bpy.types.Material) -> None:
    layout.use_property_split, layout.use_property_decorate = True, False
    if surface.has_relief(material):
        layout.prop(material, "texloom_depth", slider=True)
        layout.prop(material, "texloom_invert")
    if surface.has_roughness(material):
        layout.prop(material, "texloom_roughness", slider=True)


def draw_flow_tools(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    if panel_of(context).geometry == "STROKES":
        draw_text(layout, context, "Draw in the Image Editor while holding D.", "GREASEPENCIL")
    if current_task(context).name != "stripes" or panel_of(context).geometry.lower() not in FROM_EXEMPLAR:
        layout.operator("texloom.streamlines", text="Preview Flow", icon="FORCE_TURBULENCE")


def _draw_home_choice(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    box = layout.box()
    box.use_property_split = False
    draw_text(box, context, "Frames live on disk. Keep them beside the .blend:", "FILE_FOLDER")
    box.operator("wm.save_as_mainfile", text="Save .blend...", icon="FILE_TICK")
    box.label(text="Or choose a folder:")
    box.prop(panel_of(context), "folder", text="")


def draw_generate(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    if current_task(context).result is Result.SEQUENCE and lacks_home(panel_of(context).folder):
        _draw_home_choice(layout, context)
    row = layout.row(align=True)
    row.scale_y, row.use_property_split = 1.5, False
    if background.running:
        row.prop(context.window_manager, "texloom_progress", text="Working", slider=True)
        row.operator("texloom.cancel", text="", icon="CANCEL")
    else:
        row.operator(f"texloom.{current_task(context).name}", text="Generate", icon="PLAY")
        if helper := _HELPERS.get(current_task(context).name):
            layout.operator(f"texloom.{helper}", text=TASKS[helper].label, icon="IMGDISPLAY")
    _draw_previews(layout)
    for note in status.notes:
        draw_text(layout, context, note, "INFO")
    if status.error:
        draw_text(layout.box(), context, status.error, "ERROR")
