"""How much of each exemplar shows at each place of a mix."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Plane, Shape
from ..errors import InputError
from ..flow.fields import made_periodic
from ..inputs.images import as_map, as_numbers
from ..settings.spec import Choice
from ..transforms.resizing import resize_linear

Weights: TypeAlias = Sequence[ArrayLike] | Array

GRADIENTS = (
    Choice("none", "Evenly", "The same mix everywhere, unless there is a mask"),
    Choice("across", "Side to Side", "The first photo at the left and right edges, the last in the middle"),
    Choice("down", "Top to Bottom", "The first photo at the top and bottom edges, the last in the middle"),
    Choice("radial", "Outside In", "The first photo all around, the last in the centre"),
)
_GRADIENT_SIDE = 128


def _gradient(kind: str) -> Plane:
    rise = np.sin(np.pi * np.arange(_GRADIENT_SIDE, dtype=np.float32) / _GRADIENT_SIDE) ** 2
    level = np.ones_like(rise)
    ramp = np.outer(level if kind == "across" else rise, level if kind == "down" else rise)
    return np.clip(1.4 * ramp - 0.2, 0, 1)


def _is_weight(plane: Array) -> bool:
    return bool(plane.ndim == 2 and plane.size and np.isfinite(plane).all() and plane.min() >= 0)


def _given(weights: object, count: int) -> list[Plane]:
    if weights is None:
        return [np.ones((1, 1), np.float32)] * count
    if not isinstance(weights, (list, tuple, np.ndarray)) or len(weights) != count:
        raise InputError(f"Give one weight for each of the {count} exemplars.")
    planes = [np.atleast_2d(as_numbers(weight, "weight")).astype(np.float32) for weight in weights]
    if not all(map(_is_weight, planes)):
        raise InputError("Each weight must be a number or a (height, width) map, and not negative.")
    if not any(plane.any() for plane in planes):
        raise InputError("All weights are 0: raise at least one.")
    return planes


def weight_maps(weights: object, mask: object, gradient: str, count: int, shape: Shape) -> list[Plane]:
    """Planes that add up to 1 and tile: 1x1 if the mix is even, or else of `shape`.

    From black to white, a mask runs through the exemplars in their order.
    """
    if mask is None and isinstance(weights, np.ndarray) and weights.ndim == 2:
        weights, mask = None, weights
    planes = _given(weights, count)
    if mask is not None or gradient != "none":
        position = (_gradient(gradient) if mask is None else as_map(mask, "mask", 0, 1)) * (count - 1)
        ramps = (resize_linear(np.maximum(1 - np.abs(position - at), 0), shape) for at in range(len(planes)))
        planes = [ramp * resize_linear(plane, shape) for ramp, plane in zip(ramps, planes, strict=True)]
    if any(plane.size > 1 for plane in planes):
        periodic = (made_periodic(resize_linear(plane, shape)) for plane in planes)
        planes = [np.maximum(plane, 0) + np.float32(1e-12) for plane in periodic]
    return list(planes / np.sum(planes, 0))
