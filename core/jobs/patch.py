"""Patches as a method, and as a detail pass."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Planes
from ..flow.direction import Flow
from ..inputs.exemplar import Exemplar
from ..inputs.maps import Texture
from ..models.patch.tile import cover, cover_strip, cover_turned
from ..monitor import Monitor
from ..settings import setting
from ..transforms.fourier import blur
from .order import Order
from .steering import PhotoFlowSettings, flow_for
from .tiling import TilingSettings

USUAL_SHARE = 0.7
_TURNED_SHARE = 0.3  # of the side of an upright piece: a turned one must follow the flow's bends
_DETAIL_SIDE, _SMALLEST_SIDE = 88, 7


@dataclass(frozen=True)
class PatchSettings(TilingSettings, PhotoFlowSettings):
    patch_size: float = setting(
        USUAL_SHARE,
        "Patch Size",
        "Side of a patch as a share of the photo's; larger keeps more, smaller invents more",
        limits=(0.05, 0.7),
        unit="factor",
        when=("method", "patch"),
    )
    detail: bool = setting(
        False,
        "Photo Detail",
        "Redraw the new grain with small patches of the photo; slower",
        when=("method", "grouplet"),
    )


def _turned(order: Order[PatchSettings], rng: np.random.Generator) -> Texture:
    exemplar, settings = order.exemplar.turnable, order.settings
    directions = flow_for(order.exemplar, settings, order.guides).directions(settings.shape)
    side = min(_TURNED_SHARE * settings.patch_size * min(exemplar.planes.shape[1:]), min(settings.shape) / 5)
    return exemplar.finish(
        cover_turned(exemplar.photo, directions, max(_SMALLEST_SIDE, int(side)), rng, order.monitor)
    )


def make_patch(order: Order[PatchSettings]) -> Texture:
    exemplar, settings, rng = order.exemplar, order.settings, order.settings.rng("texture")
    if order.is_steered:
        return _turned(order, rng)
    photo, shape, share = exemplar.photo, settings.shape, settings.patch_size
    if settings.tiling == "vertical":
        return exemplar.finish(
            cover_strip(photo.transposed, shape[::-1], share, rng, order.monitor).swapaxes(1, 2)
        )
    make = cover_strip if settings.tiling == "horizontal" else cover
    return exemplar.finish(make(photo, shape, share, rng, order.monitor))


def with_detail(
    planes: Planes, exemplar: Exemplar, geometry: Flow, rng: np.random.Generator, monitor: Monitor
) -> Planes:
    """Small turned patches that resemble a grouplet result, under that result's broad tones."""
    shape = planes.shape[1:]
    side = max(_SMALLEST_SIDE, min(_DETAIL_SIDE, int(0.28 * min(exemplar.planes.shape[1:]))))
    patches = cover_turned(exemplar.photo, geometry.directions(shape), side, rng, monitor, planes)
    return np.array([new + blur(old - new, side / 4) for old, new in zip(planes, patches, strict=True)])
