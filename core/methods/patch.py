"""Patches as a method, and as a detail pass."""

from dataclasses import replace

import numpy as np

from ..arrays import Planes
from ..flow import direction
from ..inputs.exemplar import Exemplar
from ..inputs.flows import flow_for, is_steered
from ..inputs.layouts import layouts_for
from ..inputs.maps import Texture
from ..models.patch.cover import Cover, Placement, cover
from ..models.patch.placements.flow import Flow
from ..models.patch.placements.layout import Layout
from ..models.patch.placements.sheet import Sheet
from ..models.patch.placements.tile import Tile
from ..models.patch.placements.trim import Trim
from ..monitor import Monitor
from ..settings.texture import PatchSettings
from ..transforms.fourier import blur
from .texture_inputs import TextureInputs
from .upscaling import carried_detail, progress_parts, upscaled


def _placement(
    exemplar: Exemplar, settings: PatchSettings, inputs: TextureInputs, monitor: Monitor
) -> Placement[Sheet]:
    shape, piece_size, directions = settings.shape, settings.patch_size, None
    if is_steered(settings, inputs):
        directions = flow_for(exemplar, settings, inputs).directions(shape)
    if inputs.layout is not None:
        layouts = layouts_for(exemplar, inputs.layout, monitor)
        return Layout(shape, piece_size, layouts, settings.strictness, directions)
    if directions is not None:
        return Flow(directions, piece_size)
    if settings.layered_axis is not None:
        return Trim(shape, piece_size, is_upright=settings.layered_axis == 1)
    return Tile(shape, piece_size)


def make_patch(
    exemplar: Exemplar, settings: PatchSettings, inputs: TextureInputs, monitor: Monitor
) -> Texture:
    placement = _placement(exemplar, settings, inputs, monitor)
    if is_steered(settings, inputs):
        exemplar = exemplar.turnable
    making, upscaling = progress_parts(settings.upscale, monitor)

    def show(sheet: Sheet) -> None:
        if isinstance(placement, Trim):  # Its sheet may lie on its side, and has rows to spare.
            return exemplar.sketch(settings.shape, monitor)
        count = len(exemplar.planes)  # A layout adds planes.
        exemplar.watched(monitor).preview(lambda: sheet.draft()[:count])

    made = cover(exemplar.photo, placement, settings.rng("texture"), making, show)
    open_axis = settings.layered_axis if isinstance(placement, Trim) else None
    detail = replace(carried_detail(exemplar, made.origins), wraps=(open_axis != 0, open_axis != 1))
    return upscaled(exemplar, made.planes, settings.upscale, [detail], upscaling)


def redrawn(
    planes: Planes, exemplar: Exemplar, flow: direction.Flow, settings: PatchSettings, monitor: Monitor
) -> Cover:
    """Redraw a grouplet result with small turned pieces that resemble it, under its own broad tones."""
    placement = Flow(flow.directions(planes.shape[1:]), settings.patch_size, target=planes)
    made = cover(exemplar.photo, placement, settings.rng("pieces"), monitor)
    tone_width = placement.side(exemplar.photo) / 4
    toned = [new + blur(old - new, tone_width) for old, new in zip(planes, made.planes, strict=True)]
    return replace(made, planes=np.array(toned))
