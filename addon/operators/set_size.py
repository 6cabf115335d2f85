from dataclasses import dataclass
from typing import Any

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
    measure: str = setting("cell", "Measure", "What you know the size of", choices=UNITS)
    size: float = setting(0.21, "Real Size", "How long that is", limits=(0.0001, 10_000), unit="length")


class TEXLOOM_OT_set_size(MaterialOperator, bpy.types.Operator):
    bl_idname = "texloom.set_size"
    bl_label = "Real Size"
    bl_description = "Say how large a brick or the photo is, on every object that has this material"
    __annotations__ = argument_properties(_Settings.specs())

    _keeps_size = False

    @classmethod
    def description(cls, context: bpy.types.Context, properties: Any) -> str:
        return next(unit.help for unit in UNITS if unit.name == properties.measure.lower())

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        """The panel's menu only chooses what the size beside it is of."""
        self._keeps_size = not self.properties.is_property_set("size")
        return self.execute(context)

    def change(self, material: bpy.types.Material) -> None:
        settings = settings_of(self, _Settings)
        if not placement.has_mapping(material):
            raise InputError(f"Texloom did not make {material.name}: generate a texture on it first.")
        width = unit_width(material, settings.measure)
        placement.refit(material)
        size = placement.size(material) * width if self._keeps_size else settings.size
        is_estimate = self._keeps_size and placement.fit_of(material).is_estimate
        placement.set_size(material, size, settings.measure, width, is_estimate)
