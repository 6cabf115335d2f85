"""A running job's rough picture, shown on the objects in place of the try that it will replace.

Only Blender's decoded copy of that try is changed. Its packed file stays as it is, and is decoded again.
"""

from typing import Any

import bpy
import numpy as np

from ...core.arrays import Image
from ...core.inputs.images import channels_like
from ...core.transforms.color import srgb_to_linear
from ..nodes.roles import ROLE
from .results import is_try, results_in

_changed: set[int] = set()  # the images' unique numbers, which outlast an undo and a new name


def _may_change(image: Any) -> bool:
    is_untouched = is_try(image) and image.packed_file and image.source == "FILE" and not image.is_dirty
    return bool(is_untouched) or image.session_uid in _changed


def _fill(image: Any, picture: Image) -> None:
    rgba = channels_like(np.nan_to_num(picture).transpose(2, 0, 1), 4).copy()
    if image.is_float:
        rgba[:3] = srgb_to_linear(rgba[:3])
    image.scale(*picture.shape[1::-1])
    image.pixels.foreach_set(rgba.transpose(1, 2, 0)[::-1].ravel())


def show_rough(material: bpy.types.Material | None, picture: Image) -> None:
    for image in filter(_may_change, results_in(material)):
        role = image.get(ROLE)
        # Without its data, an image is not on any screen.
        if role not in ("color", "normal") or not image.has_data:
            continue
        _changed.add(image.session_uid)
        if role == "color":
            _fill(image, picture)
        else:
            image.scale(1, 1)  # The mean normal is flat, and the old relief would not fit the new colours.
        image.update()
        image.update_tag()


def hide_rough() -> None:
    """Give the images their own pixels back."""
    for image in (image for image in bpy.data.images if image.session_uid in _changed):
        image.buffers_free()
        image.update_tag()
    _changed.clear()
