"""Which way the grain runs in a result."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Field
from ..errors import InputError
from ..flow.fields import doubled
from ..settings import Choice, setting
from .canvas import Canvas
from .exemplar import Exemplar
from .images import as_numbers

GEOMETRIES = (
    Choice("synthesized", "Like the Photo", "A new flow with the same kind of bends (geometry synthesis)"),
    Choice("exemplar", "Copy the Photo", "The photo's own flow, stretched over the result and made to tile"),
)


@dataclass(frozen=True)
class Steering(Canvas):
    geometry: str = setting(
        "synthesized", "Flow", "Which way the grain runs", choices=GEOMETRIES, section="Flow"
    )


def _given_flow(flow: Any) -> Field:
    angles = as_numbers(flow, "flow")
    if angles.ndim != 2 or angles.size == 0:
        raise InputError(f"The flow must be a (height, width) array of angles, not of shape {angles.shape}.")
    if not np.isfinite(angles).all():
        raise InputError("The flow holds NaN or infinite angles: replace them.")
    return doubled(angles.astype(np.float32))


def orientation_for(exemplar: Exemplar, settings: Steering, flow: Any = None) -> Field:
    """A doubled orientation that covers the canvas, on a grid of any size. A given flow wins."""
    if flow is not None:
        return _given_flow(flow)
    if settings.geometry == "exemplar":
        return exemplar.grain.copied(settings.shape)
    return exemplar.grain.model.sample(settings.shape, settings.rng("flow"))
