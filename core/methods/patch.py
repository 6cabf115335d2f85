"""Patches as a method, and as a detail pass."""

import numpy as np

from ..arrays import Planes
from ..flow.direction import Flow
from ..inputs.exemplar import Exemplar
from ..inputs.flows import flow_for, is_steered
from ..inputs.layouts import layouts_for
from ..inputs.maps import Texture
from ..models.patch.guided import cover_guided
from ..models.patch.tile import cover, cover_turned
from ..models.patch.trim import cover_trim
from ..monitor import Monitor
from ..settings.texture import PatchSettings
from ..transforms.fourier import blur
from .texture_inputs import TextureInputs

_TURNED_SHARE = 0.3  # of the side of an upright piece: a turned one must follow the flow's bends
_DETAIL_SIDE, _SMALLEST_SIDE = 88, 7


def _turned(exemplar: Exemplar, settings: PatchSettings, flow: Flow, monitor: Monitor) -> Texture:
    side = min(_TURNED_SHARE * settings.patch_size * min(exemplar.planes.shape[1:]), min(settings.shape) / 5)
    directions, rng = flow.directions(settings.shape), settings.rng("texture")
    planes = cover_turned(exemplar.photo, directions, max(_SMALLEST_SIDE, int(side)), rng, monitor)
    return exemplar.finish(planes)


def _guided(exemplar: Exemplar, settings: PatchSettings, inputs: TextureInputs, monitor: Monitor) -> Texture:
    assert inputs.layout is not None
    layouts, directions = layouts_for(exemplar, inputs.layout, monitor), None
    if is_steered(settings, inputs):
        exemplar = exemplar.turnable
        directions = flow_for(exemplar, settings, inputs).directions(settings.shape)
    rng = settings.rng("texture")
    return exemplar.finish(
        cover_guided(exemplar.photo, settings.shape, layouts, settings.strictness, directions, rng, monitor)
    )


def make_patch(
    exemplar: Exemplar, settings: PatchSettings, inputs: TextureInputs, monitor: Monitor
) -> Texture:
    if inputs.layout is not None:
        return _guided(exemplar, settings, inputs, monitor)
    if is_steered(settings, inputs):
        return _turned(exemplar.turnable, settings, flow_for(exemplar, settings, inputs), monitor)
    photo, shape, share, rng = exemplar.photo, settings.shape, settings.patch_size, settings.rng("texture")
    if settings.tiling == "vertical":
        planes = cover_trim(photo.transposed, shape[::-1], share, rng, monitor).swapaxes(1, 2)
    elif settings.tiling == "horizontal":
        planes = cover_trim(photo, shape, share, rng, monitor)
    else:
        planes = cover(photo, shape, share, rng, monitor)
    return exemplar.finish(planes)


def with_detail(
    planes: Planes, exemplar: Exemplar, flow: Flow, rng: np.random.Generator, monitor: Monitor
) -> Planes:
    """Small turned patches that resemble a grouplet result, under that result's broad tones."""
    shape = planes.shape[1:]
    side = max(_SMALLEST_SIDE, min(_DETAIL_SIDE, int(0.28 * min(exemplar.planes.shape[1:]))))
    patches = cover_turned(exemplar.photo, flow.directions(shape), side, rng, monitor, planes)
    return np.array([new + blur(old - new, side / 4) for old, new in zip(planes, patches, strict=True)])
