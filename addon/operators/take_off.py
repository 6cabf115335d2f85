import bpy

from ..nodes.effects.lookups import lookups_of
from ..nodes.effects.stack import take_off
from ..nodes.materials import active_material, can_be_wired
from .material_operator import MaterialOperator


class TEXLOOM_OT_take_off(MaterialOperator, bpy.types.Operator):
    bl_idname = "texloom.take_off"
    bl_label = "Remove Hide Repeats and Flow"
    bl_description = "Leave the material as it was before these two effects"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("The active material has no such nodes")
        lookups = lookups_of(active_material())
        return bool(lookups.hides_repeats or lookups.flow_map) and can_be_wired(active_material())

    def change(self, material: bpy.types.Material) -> None:
        take_off(material)
