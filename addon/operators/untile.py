from dataclasses import dataclass

import bpy

from ...core.settings.spec import Choice, Settings, setting
from ..errors import EXPECTED, sentence
from ..nodes import placement
from ..nodes.effects.lookups import lookups_of
from ..nodes.effects.stack import untile
from ..nodes.materials import active_material, lacks_uvs
from ..ui.properties import argument_properties, settings_of
from .returns import Returned


@dataclass(frozen=True)
class _Settings(Settings):
    projection: str = setting(
        "auto",
        "Projection",
        "How the texture lies on the object",
        choices=(
            Choice("auto", "Auto", "By its UV map, if it has one"),
            Choice("uv", "UV Map", "By the coordinates that the images have now"),
            Choice("shape", "Box", "Without UVs, at one size in the world"),
        ),
    )
    size: float = setting(1.0, "Tile Size", "Width of a tile in metres, without UVs", limits=(0.001, 10_000))


class TEXLOOM_OT_untile(bpy.types.Operator):
    bl_idname = "texloom.untile"
    bl_label = "Hide Repeats"
    bl_description = "Shift and turn the active material's images from place to place, so that no grid shows"
    bl_options = {"REGISTER", "UNDO"}
    __annotations__ = argument_properties(_Settings.specs())

    def execute(self, context: bpy.types.Context) -> Returned:
        try:
            settings = settings_of(self, _Settings)
            is_by_shape = settings.projection == "shape" or (
                settings.projection == "auto" and lacks_uvs(context.view_layer.objects.active)
            )
            material, size = active_material(), settings.size
            if lookups_of(material).is_on_shape and not self.properties.is_property_set("size"):
                size = placement.size(material)
            untile(material, size if is_by_shape else None)
        except EXPECTED as error:
            self.report({"ERROR"}, sentence(error))
            return {"CANCELLED"}
        return {"FINISHED"}
