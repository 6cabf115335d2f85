"""The first steps in reading a photo: cropping it, and filling in pixels that are no part of it."""

import numpy as np

from ..arrays import Planes, Shape
from ..errors import InputError
from ..monitor import Monitor
from ..settings.photo import PhotoSettings
from ..transforms.areas import spread
from .sizing import SMALLEST_SIDE


def require_size(shape: Shape, role: str) -> None:
    height, width = shape
    if min(height, width) < SMALLEST_SIDE:
        raise InputError(
            f"The {role} is too small at {width}x{height}: it needs at least {SMALLEST_SIDE} pixels each way."
        )


def cropped(planes: Planes, settings: PhotoSettings, role: str) -> Planes:
    height, width = planes.shape[1:]
    require_size((height, width), role)
    rows = slice(round(height * settings.crop_top), round(height * (1 - settings.crop_bottom)))
    kept = planes[:, rows, round(width * settings.crop_left) : round(width * (1 - settings.crop_right))]
    require_size(kept.shape[1:], f"cropped {role}")
    return kept


def mended(planes: Planes, role: str, monitor: Monitor) -> Planes:
    """Replace what is no part of the picture: pixels that are not numbers, and colour under transparency."""
    if not np.isfinite([planes.min(), planes.max()]).all():
        known = np.isfinite(planes).all(0)
        if not known.any():
            raise InputError(f"The {role} holds only NaN or infinite pixels: pick another.")
        monitor.note(f"Filled in {(~known).sum()} NaN or infinite pixels of the {role}.")
        planes = spread(np.where(known, planes, np.float32(0)), known.astype(np.float32))
    if len(planes) in (2, 4):
        visible = planes[-1] > 0
        if not visible.any():
            raise InputError(f"The {role} is wholly transparent: pick another, or drop its alpha.")
        planes[:-1] = spread(planes[:-1], visible.astype(np.float32))
    return planes
