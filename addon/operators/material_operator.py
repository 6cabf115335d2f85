"""What the operators that change the active material share."""

from typing import Any

import bpy

from ..errors import EXPECTED, sentence
from ..nodes.materials import active_material, can_be_wired
from .returns import Returned


class MaterialOperator:
    bl_options: Any = {"UNDO"}

    def change(self, material: bpy.types.Material) -> None:
        raise NotImplementedError

    @classmethod
    def poll(cls: Any, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Select an object whose material is not linked from a library")
        return can_be_wired(active_material()) and active_material().node_tree is not None

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        try:
            self.change(active_material())
        except EXPECTED as error:
            self.report({"ERROR"}, sentence(error))
            return {"CANCELLED"}
        return {"FINISHED"}
