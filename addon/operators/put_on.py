import bpy

from ..delivery.results import materials_with, set_of, task_behind
from ..delivery.targets import Targets
from ..media.products import aspect_of, product_of
from ..nodes import placement
from ..nodes.displacement import refit
from ..nodes.materials import can_be_wired, lacks_uvs, new_material, put_on
from ..nodes.roles import ROLE
from ..nodes.wiring import Wiring
from ..ui.editors import show_textures
from ..ui.results import shown_result
from ..ui.status import status
from .returns import Returned


class TEXLOOM_OT_put_on(bpy.types.Operator):
    bl_idname = "texloom.put_on"
    bl_label = "Put on Selected"
    bl_description = "Give the selected objects the material that shows this result"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Select a mesh")
        return bool(Targets.of("new", True).objects) and shown_result(context) is not None

    def execute(self, context: bpy.types.Context) -> Returned:
        images, targets = set_of(shown_result(context)), Targets.of("new", True).objects
        material = next(iter(materials_with(images[0])), None)
        if not material:
            material = new_material(images[0].name)
            products = [product_of(image, image.get(ROLE, "color")) for image in images]
            Wiring(material, lacks_uvs(targets[0])).show_all(images, products)
            placement.set_box(material, lacks_uvs(targets[0]))
            task = task_behind(images[0])
            if task and not (task.reads("mesh") or task.repairs_photo or images[0].source == "TILED"):
                placement.fit_to_tile(material, aspect_of(images[0], products[0]))
        put_on(material, targets)
        if can_be_wired(material):
            refit(material)
        status.reset()
        show_textures()
        return {"FINISHED"}
