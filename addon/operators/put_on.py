import bpy

from ..delivery.materials import material_of
from ..delivery.results import materials_with, set_of
from ..delivery.targets import Targets
from ..nodes.displacement import refit
from ..nodes.materials import can_be_wired, lacks_uvs, put_on
from ..ui.editors import show_textures
from ..ui.results import shown_result
from ..ui.status import status
from .returns import Returned


class TEXLOOM_OT_put_on(bpy.types.Operator):
    bl_idname = "texloom.put_on"
    bl_label = "Assign to Selected"
    bl_description = "Give the selected objects the material that shows this result"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Select a mesh")
        return bool(Targets.of("new", True).objects) and shown_result(context) is not None

    def execute(self, context: bpy.types.Context) -> Returned:
        images, targets = set_of(shown_result(context)), Targets.of("new", True).objects
        material = next(iter(materials_with(images[0])), None) or material_of(images, lacks_uvs(targets[0]))
        put_on(material, targets)
        if can_be_wired(material):
            refit(material)
        status.reset()
        show_textures()
        return {"FINISHED"}
