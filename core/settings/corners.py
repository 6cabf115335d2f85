"""Four corners of a rectangle on the surface, as callers write them."""

import json
import re
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .spec import Settings, setting

_WANTED = "The corners must be four (x, y) shares of the photo, clockwise from the top left"
LONGEST_LENS = 2000  # millimetres
FOCAL_LENGTH_HELP = "In mm as for 35 mm film, to give a slanted photo its true proportions; 0 finds it out"
_OUTSIDE = 0.25  # of the photo: how far a corner may lie beyond it


def corner_points(value: object) -> Array | None:
    """(4, 2) from four pairs, eight numbers, or text that lists them. Nothing gives None."""
    if value is None or (isinstance(value, str) and not value.strip()):
        return None
    try:
        numbers = re.sub(r"[][(),;]", " ", value).split() if isinstance(value, str) else value
        points = np.array(numbers, float)
    except (TypeError, ValueError):
        raise InputError(f"{_WANTED}, not {value!r}.") from None
    if points.shape not in ((8,), (4, 2)):
        raise InputError(f"{_WANTED}, and {points.size} numbers were given.")
    points = points.reshape(4, 2)
    if not (np.abs(points - 0.5) <= 0.5 + _OUTSIDE).all():
        raise InputError(f"{_WANTED}: keep them from 0 to 1.")
    sides = np.roll(points, -1, 0) - points
    turns = sides[:, 0] * np.roll(sides, -1, 0)[:, 1] - sides[:, 1] * np.roll(sides, -1, 0)[:, 0]
    if turns.min() <= 1e-6:
        raise InputError(f"{_WANTED}: these cross, bend inward or run the other way.")
    return points


def corners_as_text(value: object) -> str:
    points = corner_points(value)
    return "" if points is None else json.dumps(points.round(6).tolist())


@dataclass(frozen=True)
class CornerSettings(Settings):
    corners: str = setting(
        "",
        "Corners",
        "A rectangle of the surface: four x,y shares of the photo, clockwise from the top left",
        section="Corners",
        as_text=corners_as_text,
    )
    focal_length: float = setting(
        0.0, "Focal Length", FOCAL_LENGTH_HELP, limits=(0, LONGEST_LENS), section="Photo"
    )
