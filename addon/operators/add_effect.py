from dataclasses import dataclass

import bpy

from ...core.settings.spec import Settings, setting
from ..nodes.effects.placer import UNTILING
from ..nodes.effects.stack import EFFECTS, add_effect
from ..ui.properties import argument_properties, settings_of
from .material_operator import MaterialOperator

_CHOICES = tuple(one for one in EFFECTS.values() if one.group or one.name == UNTILING)


@dataclass(frozen=True)
class _Settings(Settings):
    effect: str = setting("color", "Effect", "What to add", choices=_CHOICES)


class TEXLOOM_OT_add_effect(MaterialOperator, bpy.types.Operator):
    bl_idname = "texloom.add_effect"
    bl_label = "Add Effect"
    bl_description = "Change the active material's look with live nodes"
    __annotations__ = argument_properties(_Settings.specs())

    def change(self, material: bpy.types.Material) -> None:
        add_effect(material, settings_of(self, _Settings).effect)
