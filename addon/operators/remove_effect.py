from dataclasses import dataclass

import bpy

from ...core.settings.spec import Settings, setting
from ..nodes.effects.stack import EFFECTS, remove_effect
from ..ui.properties import argument_properties, settings_of
from .material_operator import MaterialOperator


@dataclass(frozen=True)
class _Settings(Settings):
    effect: str = setting("color", "Effect", "What to remove", choices=tuple(EFFECTS.values()))


class TEXLOOM_OT_remove_effect(MaterialOperator, bpy.types.Operator):
    bl_idname = "texloom.remove_effect"
    bl_label = "Remove Effect"
    bl_description = "Remove this effect's nodes, and keep the others"
    __annotations__ = argument_properties(_Settings.specs())

    def change(self, material: bpy.types.Material) -> None:
        remove_effect(material, settings_of(self, _Settings).effect)
