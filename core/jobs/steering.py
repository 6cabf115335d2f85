"""Which way the grain runs in a result."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, Field, Shape
from ..errors import InputError
from ..flow import presets
from ..flow.direction import Flow
from ..flow.fields import as_field, doubled, unit
from ..flow.strokes import through_strokes
from ..inputs.exemplar import Exemplar
from ..inputs.images import as_numbers, as_planes
from ..inputs.photo import FittedPhotoSettings
from ..monitor import Monitor
from ..settings import Choice, setting
from ..transforms.fourier import blur
from ..transforms.resizing import resize_averaged
from .canvas import Canvas

GEOMETRIES = (
    Choice("synthesized", "Natural", "A new flow, with bends like the photo's (geometry synthesis)"),
    Choice("exemplar", "Copy the Photo", "The photo's own flow, stretched over the result and made to tile"),
    Choice("angle", "Straight", "One direction everywhere"),
    Choice("waves", "Waves", "Even bends along one direction"),
    Choice("rings", "Rings", "Circles around centres, as in a cut log or agate"),
    Choice("knots", "Knots", "Straight grain that parts around knots"),
    Choice("whirls", "Whirls", "Vortices that turn opposite ways"),
    Choice("image", "Another Image", "The grain of the guide image"),
    Choice(
        "flow_map", "Flow Map", "The guide image as vectors: red is right, green is up, mid-grey is still"
    ),
    Choice("strokes", "Drawn Strokes", "Lines drawn with the Annotate tool in the Image Editor"),
)
FROM_EXEMPLAR, FROM_GUIDE = ("synthesized", "exemplar"), ("image", "flow_map")
_PRESET_SIDE = 256
_FARTHEST_STROKE = 100  # tiles from the first


@dataclass(frozen=True)
class FlowSettings(Canvas):
    geometry: str = setting(
        "synthesized", "Flow", "Which way the grain runs", choices=GEOMETRIES, section="Flow"
    )
    angle: float = setting(
        0.0,
        "Angle",
        "Direction of the grain, counter-clockwise from the right",
        limits=(-2 * math.pi, 2 * math.pi),
        unit="angle",
        section="Flow",
        when=("geometry", "angle", "waves", "knots"),
    )
    singular_points: int = setting(
        3,
        "Centres",
        "How many rings, knots or whirls the tile has (singular points)",
        limits=(1, 64),
        section="Flow",
        when=("geometry", "rings", "knots", "whirls"),
    )
    wave_count: int = setting(
        2, "Waves", "Bends across the tile", limits=(1, 32), section="Flow", when=("geometry", "waves")
    )


@dataclass(frozen=True)
class PhotoFlowSettings(FlowSettings, FittedPhotoSettings):
    """For jobs that both read a photo and follow a flow."""


@dataclass(frozen=True)
class Course:
    """A flow that covers the canvas, on a grid of any size."""

    orientation: Field  # doubled
    directions: Callable[[Shape], Field]  # which way a fluid runs along it

    @classmethod
    def along(cls, vectors: Field) -> "Course":
        return cls(unit(vectors) ** 2, lambda shape: unit(resize_averaged(vectors, shape)))

    @classmethod
    def unsigned(cls, orientation: Field, heading: Field | complex = 1 + 0j) -> "Course":
        return cls(orientation, lambda shape: Flow.of(orientation).facing(heading).directions(shape))


@dataclass(frozen=True)
class Guides:
    """The arrays that a caller may steer with, unchecked."""

    flow: Any = None
    guide: Any = None
    strokes: Any = None
    scale_map: Any = None
    second: Any = None
    mask: Any = None

    def geometry(self, settings: FlowSettings) -> str:
        """The source of the flow. A flow wins, and strokes or a guide imply their setting."""
        if self.flow is not None:
            return "flow"
        if settings.geometry == "synthesized" and self.strokes is not None:
            return "strokes"
        return "image" if settings.geometry == "synthesized" and self.guide is not None else settings.geometry


def _from_angles(flow: Any) -> Course:
    angles = as_numbers(flow, "flow").astype(np.float32)
    if angles.ndim != 2 or angles.size == 0:
        raise InputError(f"The flow must be a (height, width) array of angles, not of shape {angles.shape}.")
    if not np.isfinite(angles).all():
        raise InputError("The flow holds NaN or infinite angles: replace them.")
    return Course.unsigned(doubled(angles), doubled(angles / 2))


def _from_flow_map(guide: Any) -> Course:
    planes = np.nan_to_num(as_planes(guide, "flow map"), nan=0.5, posinf=0.5, neginf=0.5)
    if len(planes) < 2:
        raise InputError("The flow map is grey: it needs red for right and green for up.")
    vectors = as_field(*planes[:2] - np.float32(0 if planes[:2].min() < 0 else 0.5))
    if np.abs(vectors).max() < 0.005:
        raise InputError("The flow map is still everywhere: paint some motion into it.")
    # A trace of the surroundings gives still areas a direction.
    return Course.along(vectors + blur(vectors, min(vectors.shape) / 12) * np.float32(0.05))


def _from_strokes(strokes: Any, shape: Shape) -> Course:
    lines: list[Array] = [
        as_numbers(line, "stroke").astype(float) for line in (strokes if np.iterable(strokes) else ())
    ]
    for line in lines:
        if line.ndim != 2 or line.shape[1] != 2 or not (np.abs(line) <= _FARTHEST_STROKE).all():
            raise InputError("Each stroke must be a list of (u, v) points, where 0 to 1 spans the tile.")
    lines = [line for line in lines if len(line) > 1 and np.ptp(line, axis=0).any()]
    if not lines:
        raise InputError("There are no strokes: draw some with the Annotate tool in the Image Editor.")
    return Course.unsigned(*through_strokes(lines, shape))


def _from_preset(settings: FlowSettings, shape: Shape) -> Field:
    count, rng = settings.singular_points, settings.rng("flow")
    match settings.geometry:
        case "waves":
            return presets.waves(shape, settings.angle, settings.wave_count)
        case "rings":
            return presets.rings(shape, count, rng)
        case "knots":
            return presets.knots(shape, settings.angle, count, rng)
        case "whirls":
            return presets.whirls(shape, count, rng)
    return np.full((2, 2), np.exp(1j * settings.angle), np.complex64)


def flow_for(exemplar: Exemplar | None, settings: FlowSettings, guides: Guides) -> Course:
    geometry = guides.geometry(settings)
    if geometry in FROM_EXEMPLAR and exemplar is None:
        raise InputError(f"The geometry {geometry!r} needs an exemplar: give one.")
    if geometry in FROM_GUIDE and guides.guide is None:
        raise InputError(f"The geometry {geometry!r} needs a guide image: give one as guide.")
    coarse = tuple(
        max(8, round(side * min(1, _PRESET_SIDE / max(settings.shape)))) for side in settings.shape
    )
    match geometry:
        case "flow":
            return _from_angles(guides.flow)
        case "synthesized" if exemplar:
            return Course.unsigned(exemplar.photo_flow.model.sample(settings.shape, settings.rng("flow")))
        case "exemplar" if exemplar:
            return Course.unsigned(exemplar.photo_flow.copied(settings.shape))
        case "image":
            return Course.unsigned(
                Exemplar.of(guides.guide, Monitor(), role="guide image").photo_flow.copied(settings.shape)
            )
        case "flow_map":
            return _from_flow_map(guides.guide)
        case "strokes":
            return _from_strokes(guides.strokes, coarse)
    return Course.along(_from_preset(settings, coarse))
