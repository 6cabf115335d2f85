"""The Texloom tab, the same in three editors."""

import re
from collections.abc import Iterator

import bpy

from ..nodes.links import nodes_of
from ..nodes.materials import active_material, can_be_wired
from .draw_effect import draw_live_nodes
from .draw_job import draw_job
from .draw_result import draw_result, has_result
from .draw_settings import (
    changes_in,
    draw_flow_tools,
    draw_layout_tools,
    draw_photo_tools,
    draw_section,
    shown,
)
from .properties import panel_of, task_of
from .results import shown_result
from .widgets import shortened, units_across

_EDITORS = ("IMAGE_EDITOR", "NODE_EDITOR", "VIEW_3D")
SECTIONS = (
    "Clean-Up",
    "Maps",
    "Extras",
    "Layout",
    "Second Photo",
    "Flow",
    "Motion",
    "Obstacles",
    "Spots",
    "Output",
)


class _Main:
    bl_label = "Texloom"
    layout: bpy.types.UILayout

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return getattr(context.space_data, "tree_type", "ShaderNodeTree") == "ShaderNodeTree"

    def draw(self, context: bpy.types.Context) -> None:
        draw_job(self.layout, context)


class _Result:
    layout: bpy.types.UILayout

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return has_result(context)

    def draw_header_preset(self, context: bpy.types.Context) -> None:
        if result := shown_result(context):
            self.layout.label(
                text=shortened(context, result.name, units_across(context) - 5), translate=False
            )

    def draw(self, context: bpy.types.Context) -> None:
        draw_result(self.layout, context)


class _Live:
    layout: bpy.types.UILayout

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        material = active_material()
        is_textured = any(node.type == "GROUP" or node.type.startswith("TEX_") for node in nodes_of(material))
        return can_be_wired(material) and is_textured

    def draw(self, context: bpy.types.Context) -> None:
        draw_live_nodes(self.layout, context)


class _Settings:
    layout: bpy.types.UILayout

    def draw(self, context: bpy.types.Context) -> None:
        draw_section(self.layout, context, "")


class _Section:
    bl_label: str
    bl_options = {"DEFAULT_CLOSED"}
    layout: bpy.types.UILayout

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        panel = panel_of(context)
        method = task_of(panel).methods.get(panel.method.lower())
        if cls.bl_label == "Flow" and method and not method.follows_flow:
            return False
        return any(shown(context, cls.bl_label))

    def draw_header_preset(self, context: bpy.types.Context) -> None:
        if changes := changes_in(context, self.bl_label):
            self.layout.label(text=changes[0] + (f" +{len(changes) - 1}" if changes[1:] else ""))

    def draw(self, context: bpy.types.Context) -> None:
        if self.bl_label == "Clean-Up":
            draw_photo_tools(self.layout, context)
        if self.bl_label == "Layout":
            draw_layout_tools(self.layout, context)
        draw_section(self.layout, context, self.bl_label)
        if self.bl_label == "Flow":
            draw_flow_tools(self.layout, context)
        if self.bl_label == "Obstacles":
            self.layout.operator(
                "texloom.paint_mask", text="Paint Obstacles", icon="BRUSH_DATA"
            ).into = "obstacles"
        if self.bl_label == "Spots":
            self.layout.operator("texloom.load_texton", text="Load Texton...", icon="FILEBROWSER")


def panel_classes() -> Iterator[type]:
    for editor in _EDITORS:
        place = {"bl_space_type": editor, "bl_region_type": "UI", "bl_category": "Texloom"}
        main = f"TEXLOOM_PT_{editor.lower()}"
        yield type(main, (_Main, bpy.types.Panel), place)
        children = [
            (_Result, "Result"),
            (_Live, "Material"),
            (_Settings, "Settings"),
            *((_Section, label) for label in SECTIONS),
        ]
        for base, label in children:
            members = place | {"bl_label": label, "bl_parent_id": main}
            yield type(f"{main}_{re.sub('[- ]', '_', label.lower())}", (base, bpy.types.Panel), members)
