"""An exemplar made ready for learning, and the way back to its own range of values."""

import hashlib
import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ..arrays import Image, Planes
from ..errors import InputError
from ..flow.grain import Grain
from ..models.spot.texton import Texton
from ..monitor import Monitor
from ..parallel import parallel_map, strips
from ..transforms.sampling import block_mean, spread
from . import cache
from .images import as_planes

Learned = TypeVar("Learned")

SMALLEST_SIDE = 16
_MOST_PIXELS = 2048**2


def _mended(planes: Planes, role: str, monitor: Monitor) -> Planes:
    """Replace what is no part of the picture: pixels that are not numbers, and colour under transparency."""
    known = np.isfinite(planes).all(0)
    if not known.any():
        raise InputError(f"The {role} holds only NaN or infinite pixels: pick another.")
    if not known.all():
        monitor.note(f"Filled in {(~known).sum()} NaN or infinite pixels of the {role}.")
        planes = spread(np.where(known, planes, np.float32(0)), known.astype(np.float32))
    if len(planes) in (2, 4):
        visible = planes[-1] > 0
        if not visible.any():
            raise InputError(f"The {role} is wholly transparent: pick another, or drop its alpha.")
        planes[:-1] = spread(planes[:-1], visible.astype(np.float32))
    return planes


@dataclass(frozen=True)
class Exemplar:
    planes: Planes  # values above 1 are logarithmic, or a few highlights would outweigh all else
    texton: Texton | None = None  # if that is all there is, `planes` holds only its colours

    @classmethod
    def of(
        cls, image: Any, monitor: Monitor, role: str = "exemplar", texton_will_do: bool = False
    ) -> "Exemplar":
        if isinstance(image, Texton):
            if not texton_will_do:
                raise InputError(
                    f"A texton makes only spot noise: give a photo as the {role}, or use the spot method."
                )
            return cls(image.color_planes, image)
        planes = as_planes(image, role)
        height, width = planes.shape[1:]
        if min(height, width) < SMALLEST_SIDE:
            raise InputError(
                f"The {role} is too small at {width}x{height}: it needs at least "
                f"{SMALLEST_SIDE} pixels each way."
            )
        planes = _mended(planes, role, monitor)
        factor = min(math.ceil(math.sqrt(height * width / _MOST_PIXELS)), min(height, width) // SMALLEST_SIDE)
        if factor > 1:
            monitor.note(f"The {role} is large, so it was read at 1/{factor} of its size.")
            planes = block_mean(planes, factor)
        if planes.max() > 1:
            planes = np.minimum(planes, 1) + np.log(np.maximum(planes, 1))
        return cls(planes)

    @cached_property
    def _digest(self) -> Hashable:
        return self.planes.shape, hashlib.sha256(np.ascontiguousarray(self.planes).data).digest()

    def learned(self, learn: Callable[..., Learned], *options: Hashable, **derived: Any) -> Learned:
        """`learn(planes, ...)`, cached. `derived` arguments must follow from the exemplar and the options."""
        key = (self._digest, learn.__qualname__, options)
        return cache.remember(key, lambda: learn(self.planes, *options, **derived))

    @property
    def grain(self) -> Grain:
        return self.learned(Grain.learn)

    @cached_property
    def _range(self) -> tuple[Planes, Planes]:
        return self.planes.min((1, 2), keepdims=True), self.planes.max((1, 2), keepdims=True)

    def finish(self, planes: Planes) -> Image:
        """A model's result as an image, within the exemplar's range."""
        low, high = self._range
        image = np.empty((*planes.shape[1:], len(planes)), np.float32)

        def finish_strip(rows: slice) -> None:
            strip = np.minimum(np.maximum(planes[:, rows], low), high)
            if high.max() > 1:
                strip = np.minimum(strip, 1) * np.exp(np.maximum(strip - 1, 0))
            for channel, plane in enumerate(strip):
                image[rows, :, channel] = plane

        parallel_map(finish_strip, strips(*planes.shape[1:]))
        return image
