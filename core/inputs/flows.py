"""The flow that a result follows, from the settings and from a caller's arrays."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Field, Plane, Shape
from ..errors import InputError
from ..flow import presets
from ..flow.direction import Flow, VectorFlow
from ..flow.fields import as_field, doubled
from ..flow.strokes import through_strokes
from ..inputs.exemplar import Exemplar
from ..inputs.images import as_numbers, as_planes
from ..monitor import Monitor
from ..settings.flow import FROM_EXEMPLAR, FROM_GUIDE, FlowSettings
from ..transforms.fourier import blur

Strokes: TypeAlias = Iterable[ArrayLike]  # each is a list of (u, v) points

_PRESET_SIDE = 256
_RIGHT = 1 + 0j  # the way that a fluid runs along a flow which has no direction of its own
_GREY = 0.005  # in a flow map; eight bits cannot hold one half
_FULL_SPEED = 0.75  # the quantile of a flow map's speeds that the setting stands for
_FARTHEST_STROKE = 100  # tiles from the first


@dataclass(frozen=True)
class FlowInputs:
    """As the caller gave them, unchecked. Angles overrule the settings."""

    angles: ArrayLike | None = None
    guide: ArrayLike | None = None
    strokes: Strokes | None = None


def is_steered(settings: FlowSettings, inputs: FlowInputs) -> bool:
    """Whether the caller has asked for a flow other than the natural one."""
    return inputs.angles is not None or settings.geometry != "synthesized"


def _from_angles(flow: ArrayLike) -> Flow:
    angles = as_numbers(flow, "flow").astype(np.float32)
    if angles.ndim != 2 or angles.size == 0:
        raise InputError(f"The flow must be a (height, width) array of angles, not of shape {angles.shape}.")
    if not np.isfinite(angles).all():
        raise InputError("The flow holds NaN or infinite angles: replace them.")
    return Flow.of(doubled(angles)).facing(doubled(angles / 2))


def _flow_map_vectors(guide: ArrayLike) -> Field:
    planes = np.nan_to_num(as_planes(guide, "flow map"), nan=0.5, posinf=0.5, neginf=0.5)
    if len(planes) < 2:
        raise InputError("The flow map is grey: it needs red for right and green for up.")
    vectors = as_field(*planes[:2] - np.float32(0 if planes[:2].min() < 0 else 0.5))
    if np.abs(vectors).max() <= _GREY:
        raise InputError("The flow map is still everywhere: paint some motion into it.")
    return vectors


def painted_speeds(settings: FlowSettings, inputs: FlowInputs) -> Plane | None:
    """Return what share of its speed a flow map gives the fluid at each place. Other flows give it all."""
    if inputs.angles is not None or inputs.guide is None or settings.geometry != "flow_map":
        return None
    speeds = np.maximum(np.abs(_flow_map_vectors(inputs.guide)) - np.float32(_GREY), 0)
    return np.minimum(speeds / np.float32(np.quantile(speeds[speeds > 0], _FULL_SPEED)), 1)


def _from_flow_map(guide: ArrayLike) -> Flow:
    vectors = _flow_map_vectors(guide)
    # A trace of the surroundings gives still areas a direction.
    return VectorFlow.along(vectors + blur(vectors, min(vectors.shape) / 12) * np.float32(0.05))


def _from_strokes(strokes: Strokes | None, shape: Shape) -> Flow:
    given = strokes if isinstance(strokes, Iterable) else ()
    lines = [as_numbers(line, "stroke").astype(float) for line in given]
    for line in lines:
        if line.ndim != 2 or line.shape[1] != 2 or not (np.abs(line) <= _FARTHEST_STROKE).all():
            raise InputError("Each stroke must be a list of (u, v) points, where 0 to 1 spans the tile.")
    lines = [line for line in lines if len(line) > 1 and np.ptp(line, axis=0).any()]
    if not lines:
        raise InputError("There are no strokes: draw some with the Annotate tool in the Image Editor.")
    orientation, headings = through_strokes(lines, shape)
    return Flow.of(orientation).facing(headings)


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


def _from_exemplar(exemplar: Exemplar | None, settings: FlowSettings) -> Flow:
    if exemplar is None:
        raise InputError(f"The geometry {settings.geometry!r} needs an exemplar: give one.")
    if settings.geometry == "exemplar":
        return Flow.of(exemplar.photo_flow.copied(settings.shape)).facing(_RIGHT)
    return Flow.of(exemplar.photo_flow.model.sample(settings.shape, settings.rng("flow"))).facing(_RIGHT)


def _from_guide(guide: ArrayLike | None, settings: FlowSettings) -> Flow:
    if guide is None:
        raise InputError(f"The geometry {settings.geometry!r} needs a guide image: give one as guide.")
    if settings.geometry == "flow_map":
        return _from_flow_map(guide)
    photo_flow = Exemplar.as_it_is(guide, Monitor(), "guide image").photo_flow
    return Flow.of(photo_flow.copied(settings.shape)).facing(_RIGHT)


def flow_for(exemplar: Exemplar | None, settings: FlowSettings, inputs: FlowInputs) -> Flow:
    if inputs.angles is not None:
        return _from_angles(inputs.angles)
    if settings.geometry in FROM_EXEMPLAR:
        return _from_exemplar(exemplar, settings)
    if settings.geometry in FROM_GUIDE:
        return _from_guide(inputs.guide, settings)
    zoom = min(1, _PRESET_SIDE / max(settings.shape))
    coarse = tuple(max(8, round(side * zoom)) for side in settings.shape)
    if settings.geometry == "strokes":
        return _from_strokes(inputs.strokes, coarse)
    return VectorFlow.along(_from_preset(settings, coarse))
