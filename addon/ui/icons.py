"""Pictures for the panel. As images they could end up in a saved file or an undo step."""

from pathlib import Path
from typing import Any

import bpy
import bpy.utils.previews
import numpy as np

from ...core.arrays import Image
from ...core.inputs.images import channels_like


def fill(preview: Any, image: Image) -> None:
    """It is centred on a square, since icons are stretched to one."""
    height, width, _ = image.shape
    side = max(height, width)
    rgba = np.zeros((side, side, 4), np.float32)
    top, left = (side - height) // 2, (side - width) // 2
    planes = channels_like(np.nan_to_num(image).clip(0, 1).transpose(2, 0, 1), 4)
    rgba[top : top + height, left : left + width] = planes.transpose(1, 2, 0)
    preview.image_size = side, side
    preview.image_pixels_float.foreach_set(rgba[::-1].ravel())
    small = rgba[::-1][:: 1 + side // 33, :: 1 + side // 33]
    preview.icon_size = small.shape[:2]
    preview.icon_pixels_float.foreach_set(small.ravel())


class Icons:
    """By name."""

    def __init__(self) -> None:
        self._previews: Any = None

    def _collection(self) -> Any:
        if self._previews is None:
            self._previews = bpy.utils.previews.new()
        return self._previews

    def set(self, name: str, image: Image) -> None:
        self.remove(name)
        fill(self._collection().new(name), image)

    def of_file(self, path: Path) -> int:
        if str(path) not in self._collection():
            self._collection().load(str(path), str(path), "IMAGE")
        return self.get(str(path))

    def get(self, name: str) -> int:
        """0 if there is none."""
        return self._previews[name].icon_id if name in (self._previews or ()) else 0

    def remove(self, name: str) -> None:
        if name in (self._previews or ()):
            del self._previews[name]

    def clear(self) -> None:
        if self._previews is not None:
            bpy.utils.previews.remove(self._previews)
            self._previews = None


icons = Icons()
