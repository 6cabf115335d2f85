"""The settings in the panel. Which appear, and where, follows from their declarations."""

import bpy
import numpy as np

from ...core.settings.flow import FROM_EXEMPLAR
from ...core.settings.spec import Spec, matters
from ..delivery.places import blender_specs
from ..tasks.task import Input
from .icons import icons
from .masks import palette_of
from .properties import Panel, panel_name, panel_of, read_value, task_of
from .status import PREVIEW, status
from .widgets import draw_notes, draw_text, job_button, units_across

LABEL_SHARE = 0.42  # of a row that has a menu or a field beside its label


def shown(context: bpy.types.Context, section: str) -> tuple[list[Input], dict[str, Spec]]:
    """The images and the settings that matter now in a section, the latter by their names in the panel."""
    panel = panel_of(context)
    task, specs = task_of(panel), blender_specs(task_of(panel))
    values = {name: read_value(panel, panel_name(name, spec), spec) for name, spec in specs.items()}

    def belongs(item: Input | Spec) -> bool:
        return item.section == section and matters(item.when, values)

    inputs = [item for item in task.inputs if section and belongs(item)]
    return inputs, {panel_name(name, spec): spec for name, spec in specs.items() if belongs(spec)}


def changes_in(context: bpy.types.Context, section: str) -> list[str]:
    """What differs from the defaults, for the header of a section that may be folded."""
    panel = panel_of(context)
    inputs, specs = shown(context, section)
    changes = ["Corners"] if section == "Clean-Up" and panel.corners else []
    for name, spec in specs.items():
        value = getattr(panel, name)
        if panel.is_property_set(name) and value != panel.bl_rna.properties[name].default:
            changes.append(
                next((one.short_label for one in spec.choices if one.name.upper() == value), spec.label)
            )
    return changes + [item.label for item in inputs if getattr(panel, item.name)]


def _draw_setting(layout: bpy.types.UILayout, panel: Panel, name: str, spec: Spec) -> None:
    """Each takes the whole width that its label needs, since a sidebar is narrow."""
    if name == "seed":
        row = layout.row(align=True)
        row.prop(panel, name)
        row.operator("texloom.new_seed", text="", icon="FILE_REFRESH")
    elif name == "upscale":
        _draw_upscale(layout, panel)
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


def _draw_upscale(layout: bpy.types.UILayout, panel: Panel) -> None:
    """The buttons on a result upscale it, so this shows only when a loaded recipe has set it."""
    if panel.upscale > 1:
        reset = layout.operator("wm.context_set_int", text=f"Upscale {panel.upscale}×", icon="X")
        reset.data_path, reset.value = "scene.texloom.upscale", 1


def _labelled(layout: bpy.types.UILayout, label: str) -> bpy.types.UILayout:
    split = layout.split(factor=LABEL_SHARE)
    split.label(text=label)
    return split.row(align=True)


def draw_section(layout: bpy.types.UILayout, context: bpy.types.Context, section: str) -> None:
    panel = panel_of(context)
    inputs, specs = shown(context, section)
    for name in sorted(
        specs, key=lambda name: (name != "own_size", name != "width", not name.endswith("method"))
    ):
        if name == "width":
            size = layout.column(align=True)
            size.active = not ("own_size" in specs and panel.own_size)
            size.prop(panel, "width")
            size.prop(panel, "height")
        elif name != "height":
            _draw_setting(layout, panel, name, specs[name])
    for item in inputs:
        row = _labelled(layout, item.label)
        row.prop(panel, item.name, text="")
        row.operator("texloom.open_photos", text="", icon="FILEBROWSER").into = item.name


def _draw_preview(layout: bpy.types.UILayout, context: bpy.types.Context, task: str) -> None:
    if status.preview_task == task and status.applies(panel_of(context)):
        layout.template_icon(icons.get(PREVIEW), scale=min(8, units_across(context)))
        draw_notes(layout, context, status.notes)


def draw_photo_tools(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel = panel_of(context)
    task = task_of(panel)
    row = layout.row(align=True)
    if task.takes_one_photo:
        row.operator(
            "texloom.mark_corners",
            text="Edit Corners" if panel.corners else "Mark Corners",
            icon="MOD_LATTICE",
        )
    if panel.corners:
        row.operator("texloom.clear_corners", text="" if task.takes_one_photo else "Clear Corners", icon="X")
    if task.takes_one_photo:
        preview = job_button(layout, "texloom.photo_preview", text="Preview Photo", icon="HIDE_OFF")
        for name in ("lighting", "strays"):  # Tileable Photo has its own
            setattr(preview, name, getattr(panel, panel_name(name, task.specs()[name])))
    _draw_preview(layout, context, "photo_preview")
    # Corners have replaced the crop, which shows only where an older file or recipe has one.
    if any(getattr(panel, name) for name in shown(context, "Crop")[1]):
        draw_section(layout, context, "Crop")


def draw_flow_tools(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel = panel_of(context)
    if panel.geometry == "STROKES":
        draw_text(layout, context, "Draw in the Image Editor while holding D.", "GREASEPENCIL")
    if task_of(panel).takes_one_photo or panel.geometry.lower() not in FROM_EXEMPLAR:
        job_button(layout, "texloom.streamlines", text="Preview Flow", icon="FORCE_TURBULENCE")
    _draw_preview(layout, context, "streamlines")


def draw_layout_tools(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel = panel_of(context)
    layout.operator("texloom.paint_mask", text="Paint Layout", icon="BRUSH_DATA").into = "layout"
    row = layout.row(align=True)
    for number, color in enumerate([] if panel.photo_layout else palette_of(panel.layout)):
        name = f"swatch {color}"
        if not icons.get(name):
            icons.set(name, np.full((32, 32, 3), color, np.float32))
        button = row.operator("texloom.paint_mask", text=str(number + 1), icon_value=icons.get(name))
        button.into, button.color = "layout", number
