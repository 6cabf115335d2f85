"""Starting to paint the holes that Repair fills, obstacles, or a layout."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, cast

import bpy
import numpy as np

from ...core.errors import InputError
from ...core.transforms.color import srgb_to_linear
from ..errors import EXPECTED, sentence
from ..ui.editors import fit_view, image_editor, once_shown
from ..ui.masks import layout_to_paint, mask_to_paint, palette_of
from ..ui.photos import photo_at_hand
from ..ui.properties import PAINTED_MARK, panel_of
from .returns import Returned

_BRUSH = "Texloom Mask"


def _add_brush() -> None:
    """Some distributions leave out Blender's own. Only an asset can be the active brush."""
    brush = bpy.data.brushes.get(_BRUSH) or bpy.data.brushes.new(_BRUSH, mode="TEXTURE_PAINT")
    brush.asset_mark()
    with suppress(RuntimeError):
        bpy.ops.brush.asset_activate(
            asset_library_type="LOCAL", relative_asset_identifier=f"Brush/{brush.name}"
        )


def _load_color(color: Sequence[float]) -> None:
    tools: Any = bpy.context.tool_settings
    if not tools.image_paint.brush and bpy.app.version >= (4, 3, 0):
        _add_brush()
    shared = getattr(tools.image_paint, "unified_paint_settings", None) or tools.unified_paint_settings
    if owner := shared if shared.use_unified_color else tools.image_paint.brush:
        # From 5.0 on, a brush's colour is linear.
        owner.color = srgb_to_linear(np.array(color)) if bpy.app.version >= (5, 0, 0) else color


def _new_mask(context: bpy.types.Context, name: str) -> bpy.types.Image:
    if name == "obstacles":
        return mask_to_paint(name, None)
    panel = panel_of(context)
    panel.exemplar = panel.exemplar or photo_at_hand(context)
    if not panel.exemplar:
        raise InputError("Pick the photo first.")
    if name == "layout":
        return layout_to_paint(panel)
    return mask_to_paint(f"{Path(panel.exemplar.name).stem}_mask", panel.exemplar)


class TEXLOOM_OT_paint_mask(bpy.types.Operator):
    bl_idname = "texloom.paint_mask"
    bl_label = "Paint Mask"
    bl_description = "Paint it in the Image Editor. The photo itself is not changed"
    bl_options = {"UNDO"}
    __annotations__ = {
        "into": bpy.props.StringProperty(default="mask", options={"HIDDEN", "SKIP_SAVE"}),
        "color": bpy.props.IntProperty(
            default=1, min=0, options={"HIDDEN", "SKIP_SAVE"}
        ),  # in a layout's palette
    }

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        mask = getattr(panel_of(context), self.into)
        try:
            mask = mask if mask and mask.get(PAINTED_MARK) else _new_mask(context, self.into)
        except EXPECTED as error:
            self.report({"ERROR"}, sentence(error))
            return {"CANCELLED"}
        setattr(panel_of(context), self.into, mask)
        if area := image_editor(context):
            space = cast(bpy.types.SpaceImageEditor, area.spaces.active)
            space.image, space.show_repeat, space.ui_mode = mask, False, "PAINT"
            fit_view(area)
            palette = palette_of(mask) or [[1, 1, 1]]
            once_shown(area, partial(_load_color, palette[min(self.color, len(palette) - 1)]))
        return {"FINISHED"}
