from dataclasses import dataclass

import bpy

from ...core.errors import InputError
from ...core.settings.spec import Settings, setting
from ..nodes import placement
from ..nodes.real_size import UNITS, unit_width
from ..ui.properties import argument_properties, settings_of
from .material_operator import MaterialOperator
from .returns import Returned


@dataclass(frozen=True)
class _Settings(Settings):
    measure: str = setting("cell", "Size Of", "What you know the size of", choices=UNITS)
    size: float = setting(0.21, "Size", "How long that is", limits=(0.0001, 10_000), unit="length")


class TEXLOOM_OT_set_size(MaterialOperator, bpy.types.Operator):
    bl_idname = "texloom.set_size"
    bl_label = "Real Size"
    bl_description = "Say how large a brick or the photo is, on every object that has this material"
    __annotations__ = argument_properties(_Settings.specs())

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        return context.window_manager.invoke_props_dialog(self)

    def change(self, material: bpy.types.Material) -> None:
        settings = settings_of(self, _Settings)
        if not placement.has_mapping(material):
            raise InputError(f"Texloom did not make {material.name}: generate a texture on it first.")
        width = unit_width(material, settings.measure)
        placement.refit(material)
        placement.set_size(material, settings.size, settings.measure, width)
