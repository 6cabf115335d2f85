"""The Texloom tab, the same in three editors."""

from collections.abc import Iterator

import bpy

from ...core.methods.textures import METHODS
from ..nodes import surface
from ..nodes.materials import active_material
from ..nodes.tracing import images_in
from .drawing import (
    current_task,
    draw_flow_tools,
    draw_generate,
    draw_photo_tools,
    draw_section,
    draw_surface,
    shown,
)
from .editors import shown_result
from .properties import panel_of

_EDITORS = ("IMAGE_EDITOR", "NODE_EDITOR", "VIEW_3D")
_SECTIONS = ("Photo", "Maps", "Extras", "Flow", "Motion", "Noise", "Output")


class _Main:
    bl_label = "Texloom"
    layout: bpy.types.UILayout

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return getattr(context.space_data, "tree_type", "ShaderNodeTree") == "ShaderNodeTree"

    def draw(self, context: bpy.types.Context) -> None:
        row = self.layout.row(align=True)
        row.scale_y = 1.2
        row.prop(panel_of(context), "task", text="")
        row.operator_menu_enum("texloom.preset", "preset", text="", icon="PRESET")
        draw_section(self.layout, context, "")
        draw_generate(self.layout, context)
        if images_in(active_material()):
            self.layout.operator("texloom.export", text="Export Maps...", icon="EXPORT")
        if shown_result(context):
            self.layout.operator("texloom.load_recipe", icon="IMPORT", emboss=False)


class _Section:
    bl_label: str
    bl_options = {"DEFAULT_CLOSED"}
    layout: bpy.types.UILayout

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        method = METHODS.get(panel_of(context).method.lower())
        if (
            cls.bl_label == "Flow"
            and current_task(context).name == "synthesize"
            and method
            and not method.follows_flow
        ):
            return False
        return any(shown(context, cls.bl_label))

    def draw(self, context: bpy.types.Context) -> None:
        if self.bl_label == "Photo":
            draw_photo_tools(self.layout, context)
        draw_section(self.layout, context, self.bl_label)
        if self.bl_label == "Flow":
            draw_flow_tools(self.layout, context)
        if self.bl_label == "Noise":
            row = self.layout.row(align=True)
            row.operator("texloom.load_texton", text="Load Texton", icon="FILEBROWSER")
            row.operator("texloom.save_texton", text="Save", icon="FILE_TICK")


class _Surface:
    bl_label = "Surface"
    layout: bpy.types.UILayout

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        material = getattr(context.object, "active_material", None)
        return surface.has_relief(material) or surface.has_roughness(material)

    def draw(self, context: bpy.types.Context) -> None:
        draw_surface(self.layout, context.object.active_material)


def panel_classes() -> Iterator[type]:
    for editor in _EDITORS:
        place = {"bl_space_type": editor, "bl_region_type": "UI", "bl_category": "Texloom"}
        main = f"TEXLOOM_PT_{editor.lower()}"
        yield type(main, (_Main, bpy.types.Panel), place)
        yield type(f"{main}_surface", (_Surface, bpy.types.Panel), place | {"bl_parent_id": main})
        for section in _SECTIONS:
            members = place | {"bl_label": section, "bl_parent_id": main}
            yield type(f"{main}_{section.lower()}", (_Section, bpy.types.Panel), members)
