"""Laying a second material over the active one."""

from dataclasses import dataclass
from typing import Any, cast

import bpy
import numpy as np

from ...core.errors import InputError
from ...core.settings.spec import Choice, Settings, setting
from ..delivery.materials import FIRST_COVER, cover
from ..errors import EXPECTED, sentence
from ..nodes.effects.cover import COLOR_ATTRIBUTE
from ..nodes.effects.stack import require_coverable
from ..nodes.materials import takes_materials
from ..ui.properties import argument_properties, settings_of
from .returns import Returned


@dataclass(frozen=True)
class _Settings(Settings):
    cover: str = setting("", "Material", "Name of the material that fills the other's hollows first")
    border: str = setting(
        "paint",
        "Where",
        "What decides where it shows",
        choices=(
            Choice("paint", "Painted", "Where a colour attribute is white"),
            Choice("slope", "On Flat Ground", "Up to a slope"),
            Choice("height", "Low Down", "Up to a height"),
            Choice("patches", "In Patches", "All over, on the share that Amount gives"),
        ),
    )
    amount: float = setting(1.0, "Amount", "How much of it shows there", limits=(0, 1), unit="factor")


def _paint_layer(target: bpy.types.Object) -> str:
    """The name of the mesh's active colours, or of new black ones."""
    if target.type != "MESH":
        raise InputError("Only a mesh can be painted: choose a slope or a height.")
    colors, is_edited = cast(Any, target.data).color_attributes, target.mode == "EDIT"
    if not colors.active_color:
        if is_edited:  # In Edit Mode an attribute has no values to set.
            bpy.ops.object.mode_set(mode="OBJECT")
        layer = colors.new(COLOR_ATTRIBUTE, "BYTE_COLOR", "POINT")
        layer.data.foreach_set("color", np.tile(np.array([0, 0, 0, 1], np.float32), len(layer.data)))
        colors.active_color = layer
        if is_edited:
            bpy.ops.object.mode_set(mode="EDIT")
    return colors.active_color.name


def _cover(target: bpy.types.Object, settings: _Settings) -> str:
    top: bpy.types.Material | None = bpy.data.materials.get(settings.cover)
    if not top or top == target.active_material:
        raise InputError("Pick another material of this file to cover the active one with.")
    require_coverable(target.active_material, top)
    is_painted = settings.border == "paint"
    attribute = _paint_layer(target) if is_painted else ""
    name = cover(target, top, settings.border, settings.amount, attribute)
    return f"Made {name}." + (f" Paint {attribute} white in Vertex Paint." if is_painted else "")


def can_cover(operator: type[bpy.types.Operator], context: bpy.types.Context) -> bool:
    """For a `poll`."""
    target = context.view_layer.objects.active
    operator.poll_message_set("Select an object that has a material")
    return takes_materials(target) and target.active_material is not None


class TEXLOOM_OT_cover_with(bpy.types.Operator):
    bl_idname = "texloom.cover_with"
    bl_label = "Cover with Material"
    bl_description = (
        "Give the object a mix in which another material fills the hollows of its own, as moss fills joints"
    )
    bl_options = {"UNDO"}
    __annotations__ = argument_properties(_Settings.specs())

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return can_cover(cls, context)

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.prop_search(self, "cover", bpy.data, "materials")
        self.layout.prop(self, "border")
        self.layout.prop(self, "amount")

    def invoke(self: Any, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        if not any(self.properties.is_property_set(name) for name in ("border", "amount")):
            border, self.amount = FIRST_COVER
            self.border = border.upper()
        return context.window_manager.invoke_props_dialog(self)

    def execute(self, context: bpy.types.Context) -> Returned:
        try:
            self.report({"INFO"}, _cover(context.view_layer.objects.active, settings_of(self, _Settings)))
        except EXPECTED as error:
            self.report({"ERROR"}, sentence(error))
            return {"CANCELLED"}
        return {"FINISHED"}
