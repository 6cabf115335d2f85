"""The Texloom tab, the same in three editors."""

from collections.abc import Iterator

import bpy

from ..nodes.materials import active_material
from .changes import changes_in
from .draw_corrections import draw_corrections, has_corrections
from .draw_job import draw_job
from .draw_material import can_be_placed, draw_mapping, draw_material, has_live_controls
from .draw_result import draw_result, has_result
from .draw_settings import SECTIONS, draw_advanced, draw_section, has_section
from .properties import panel_of
from .results import result_of_mode
from .widgets import shortened, text_units, units_across

_EDITORS = ("IMAGE_EDITOR", "NODE_EDITOR", "VIEW_3D")
_HEADER_MARGINS = 3.5  # units, for the arrow, the indent and a gap


class _Part:
    bl_label: str
    layout: bpy.types.UILayout

    def _draw_beside_label(self, context: bpy.types.Context, text: str) -> None:
        room = units_across(context) - text_units(context, self.bl_label) - _HEADER_MARGINS
        self.layout.label(text=shortened(context, text, room), translate=False)


class _Main(_Part):
    bl_label = "Texloom"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return getattr(context.space_data, "tree_type", "ShaderNodeTree") == "ShaderNodeTree"

    def draw(self, context: bpy.types.Context) -> None:
        draw_job(self.layout, context)


class _Result(_Part):
    bl_label = "Result"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return has_result(context)

    def draw_header_preset(self, context: bpy.types.Context) -> None:
        if result := result_of_mode(context):
            self._draw_beside_label(context, result.name)

    def draw(self, context: bpy.types.Context) -> None:
        draw_result(self.layout, context)


class _Material(_Part):
    bl_label = "Material"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return has_live_controls()

    def draw(self, context: bpy.types.Context) -> None:
        draw_material(self.layout, context)


class _Corrections(_Part):
    bl_label = "Photo Corrections"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return has_corrections(context)

    def draw(self, context: bpy.types.Context) -> None:
        draw_corrections(self.layout, context)


class _Advanced(_Part):
    bl_label = "Advanced"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        draw_advanced(self.layout, context)


class _Section(_Part):
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return has_section(panel_of(context), cls.bl_label)

    def draw_header_preset(self, context: bpy.types.Context) -> None:
        changes = [one for one in changes_in(panel_of(context)) if one.section == self.bl_label]
        if count := sum(one.name != "maps" for one in changes):  # Texloom sets that one itself.
            self._draw_beside_label(context, f"{count} changed")

    def draw(self, context: bpy.types.Context) -> None:
        draw_section(self.layout, context, self.bl_label)


class _Mapping(_Part):
    bl_label = "Mapping"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return can_be_placed(active_material())

    def draw(self, context: bpy.types.Context) -> None:
        draw_mapping(self.layout, active_material())


def _panel_class(editor: str, base: type[_Part], parent: type | None, label: str = "") -> type:
    label = label or base.bl_label
    members = {"bl_space_type": editor, "bl_region_type": "UI", "bl_category": "Texloom", "bl_label": label}
    name = f"TEXLOOM_PT_{editor.lower()}"
    if parent:
        members["bl_parent_id"] = parent.__name__
        name += "_" + label.lower().replace(" ", "_")
    return type(name, (base, bpy.types.Panel), members)


def panel_classes() -> Iterator[type]:
    for editor in _EDITORS:
        yield (main := _panel_class(editor, _Main, None))
        yield from (_panel_class(editor, base, main) for base in (_Result, _Material, _Corrections))
        yield (advanced := _panel_class(editor, _Advanced, main))
        yield _panel_class(editor, _Mapping, advanced)
        yield from (_panel_class(editor, _Section, advanced, label) for label in SECTIONS)
