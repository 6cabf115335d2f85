"""Starting to paint the holes that Repair fills."""

import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import bpy
import numpy as np

from ...core.inputs.images import channels_like
from ...core.transforms.color import color_count
from ..errors import EXPECTED, sentence
from ..files.texton import as_picture
from ..media.images import read_image
from ..ui.editors import fit_view, image_editor, once_shown
from ..ui.photos import photo_at_hand
from ..ui.properties import PAINTED_MARK, panel_of
from .returns import Returned

_BRUSH, _LONGEST_SIDE = "Texloom Mask", 2048
_DIMMED = 0.45  # a mask counts from one half, so the photo can show in it


def _new_mask(photo: bpy.types.Image) -> bpy.types.Image:
    """The photo, dimmed, and lying as Blender shows it."""
    picture = replace(as_picture(read_image(photo)), orientation=1)
    step = math.ceil(max(picture.shape) / _LONGEST_SIDE)
    planes = np.nan_to_num(replace(picture, pixels=picture.pixels[::step, ::step]).decoded()).transpose(
        2, 0, 1
    )
    rgba = channels_like(_DIMMED * planes[: color_count(len(planes))].clip(0, 1), 4)
    mask = bpy.data.images.new(f"{Path(photo.name).stem}_mask", rgba.shape[2], rgba.shape[1])
    mask.pixels.foreach_set(cast(Any, rgba.transpose(1, 2, 0)[::-1].ravel()))
    mask.pack()
    mask[PAINTED_MARK] = True
    return mask


def _add_brush() -> None:
    """Some distributions leave out Blender's own. Only an asset can be the active brush."""
    brush = bpy.data.brushes.get(_BRUSH) or bpy.data.brushes.new(_BRUSH, mode="TEXTURE_PAINT")
    brush.asset_mark()
    with suppress(RuntimeError):
        bpy.ops.brush.asset_activate(
            asset_library_type="LOCAL", relative_asset_identifier=f"Brush/{brush.name}"
        )


def _load_white() -> None:
    tools: Any = bpy.context.tool_settings
    if not tools.image_paint.brush and bpy.app.version >= (4, 3, 0):
        _add_brush()
    shared = getattr(tools.image_paint, "unified_paint_settings", None) or tools.unified_paint_settings
    if owner := shared if shared.use_unified_color else tools.image_paint.brush:
        owner.color = 1, 1, 1


class TEXLOOM_OT_paint_mask(bpy.types.Operator):
    bl_idname = "texloom.paint_mask"
    bl_label = "Paint Mask"
    bl_description = "Paint white over what is to go, in the Image Editor. The photo itself is not changed"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Pick a photo first")
        return bool(panel_of(context).exemplar or photo_at_hand(context))

    def execute(self, context: bpy.types.Context) -> Returned:
        panel = panel_of(context)
        panel.exemplar = panel.exemplar or photo_at_hand(context)
        try:
            panel.mask = (
                panel.mask if panel.mask and panel.mask.get(PAINTED_MARK) else _new_mask(panel.exemplar)
            )
        except EXPECTED as error:
            self.report({"ERROR"}, sentence(error))
            return {"CANCELLED"}
        if area := image_editor(context):
            space = cast(bpy.types.SpaceImageEditor, area.spaces.active)
            space.image, space.show_repeat, space.ui_mode = panel.mask, False, "PAINT"
            fit_view(area)
            once_shown(area, _load_white)
        return {"FINISHED"}
