"""Grouplets as a method."""

import numpy as np

from ..arrays import Planes, Shape
from ..flow.direction import Flow
from ..inputs.exemplar import Exemplar
from ..inputs.flows import FlowInputs, flow_for, is_steered
from ..inputs.maps import Texture
from ..models.grouplet.model import GroupletModel
from ..monitor import Monitor
from ..settings.canvas import Seeded
from ..settings.texture import PatchSettings
from ..transforms.color import mean_and_covariance
from ..transforms.edges import TILE
from ..transforms.resizing import resize_lanczos
from .patch import redrawn
from .upscaling import Detail, carried_detail, grown_detail, progress_parts, upscaled


def grouplet_model(exemplar: Exemplar, limit: int = 0) -> GroupletModel:
    """Data maps need their own fine detail, which the tints of a colour do not."""
    flow = exemplar.photo_flow.flow
    return exemplar.learned(GroupletModel.learn, exemplar.stacking.is_set, limit, flow=flow)


def grain_detail(exemplar: Exemplar, planes: Planes, flow: Flow, settings: Seeded) -> Detail:
    """Grow fine strokes on a result, along its flow."""

    def grow(fine: Exemplar, shape: Shape, monitor: Monitor) -> Planes:
        enlarged = resize_lanczos(planes, shape, TILE)
        return grouplet_model(fine).sharpened(enlarged, flow, settings.rng("detail"), monitor)

    return grown_detail(exemplar, planes.shape[1:], grow)


def _has_winding_grain(exemplar: Exemplar) -> bool:
    """Whether even a flow like the photo's own would turn its features far."""
    return exemplar.traits.has_grain and abs(exemplar.photo_flow.flow.orientation.mean()) < 0.7


def _shows_light(exemplar: Exemplar) -> bool:
    """Whether another map has the shading of the normals in it, a link that only upright normals keep."""
    if "normal" not in dict(exemplar.stacking.parts):
        return False
    covariance = mean_and_covariance(exemplar.planes)[1]  # the normal map comes last
    variances = covariance.diagonal()
    return bool((covariance[:-3, -3:-1] ** 2 > 0.1**2 * np.outer(variances[:-3], variances[-3:-1])).any())


def make_grouplet(
    exemplar: Exemplar, settings: PatchSettings, inputs: FlowInputs, monitor: Monitor
) -> Texture:
    is_turned = is_steered(settings, inputs) or settings.detail
    if exemplar.stacking.is_set and (is_turned or _has_winding_grain(exemplar) or not _shows_light(exemplar)):
        exemplar = exemplar.turnable
    model, rng = grouplet_model(exemplar), settings.rng("texture")
    flow = model.directed(flow_for(exemplar, settings, inputs).orientation)
    making, upscaling = progress_parts(settings.upscale, exemplar.watched(monitor))
    share = 0.2 if settings.detail else 1
    planes = model.decode(model.sample_codes(model.grids(settings.shape), flow, rng, making.part(0, share)))
    detail = grain_detail(exemplar, planes, flow, settings)
    if settings.detail:
        made = redrawn(planes, exemplar, flow, settings, making.part(share, 1))
        planes, detail = made.planes, carried_detail(exemplar, made.origins)
    return upscaled(exemplar, planes, settings.upscale, [detail], upscaling)
