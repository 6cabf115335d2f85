import bpy

from ..nodes.effects.mounting import effect_of, take_off
from ..nodes.materials import active_material, can_be_wired
from .returns import Returned


class TEXLOOM_OT_take_off(bpy.types.Operator):
    bl_idname = "texloom.take_off"
    bl_label = "Take Off"
    bl_description = "Remove these nodes, and leave the material as it was"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("The active material has no such nodes")
        return bool(effect_of(active_material())) and can_be_wired(active_material())

    def execute(self, context: bpy.types.Context) -> Returned:
        take_off(active_material())
        return {"FINISHED"}
