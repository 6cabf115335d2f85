"""What the panel says about the running or last job. Kept outside Blender's data, so undo cannot touch it."""

from dataclasses import dataclass, field
from typing import Any

import bpy
import bpy.utils.previews
import numpy as np

from ...core.arrays import Image
from ...core.monitor import Monitor


@dataclass
class Status:
    progress: float = 0.0
    notes: list[str] = field(default_factory=list)
    error: str = ""
    choices: list[dict[str, Any]] = field(default_factory=list)  # what each preview stands for, if anything
    _previews: Any = None

    def reset(self) -> None:
        self.progress, self.notes, self.error = 0.0, [], ""
        self.drop_preview()

    def monitor(self) -> Monitor:
        return Monitor(
            lambda fraction: setattr(self, "progress", fraction), self.set_preview, self.notes.append
        )

    def set_preview(self, image: Image) -> None:
        self.set_previews([image], [])

    def set_previews(self, images: list[Image], choices: list[dict[str, Any]]) -> None:
        """As icons and not images, which could end up in a saved file or an undo step."""
        self.drop_preview()
        self._previews, self.choices = bpy.utils.previews.new(), choices
        for number, image in enumerate(images):
            height, width, channels = image.shape
            rgba = np.ones((height, width, 4), np.float32)
            rgba[..., :3] = np.clip(image[::-1, :, : 3 if channels > 2 else 1], 0, 1)
            preview = self._previews.new(str(number))
            preview.image_size = width, height
            preview.image_pixels_float.foreach_set(rgba.ravel())

    def drop_preview(self) -> None:
        if self._previews is not None:
            bpy.utils.previews.remove(self._previews)
            self._previews, self.choices = None, []

    @property
    def icons(self) -> list[int]:
        return [preview.icon_id for preview in self._previews.values()] if self._previews else []


status = Status()
