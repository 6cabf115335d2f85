"""Patches as a method, as a detail pass, and to make a photo tile."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Planes
from ..flow.direction import Geometry
from ..models.patch.model import PatchModel, patch_side
from ..models.patch.sewing import close_edges, cover
from ..monitor import Monitor, OnNote, OnProgress
from ..settings import setting
from ..transforms.fourier import blur
from .canvas import LARGEST_SIDE, Seeded
from .exemplar import Exemplar
from .maps import Texture
from .order import Order
from .photo import LIGHTINGS, PhotoSettings
from .steering import SteeredPhoto, course_for

USUAL_SHARE = 0.42
_DETAIL_SIDE = 84


@dataclass(frozen=True)
class PatchSettings(SteeredPhoto):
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


def patch_model(exemplar: Exemplar, side: int) -> PatchModel:
    return exemplar.learned(PatchModel.learn, side, usable=exemplar.usable)


def make_patch(order: Order[PatchSettings]) -> Texture:
    exemplar, settings, directions = order.exemplar, order.settings, None
    side = patch_side(exemplar.planes.shape[1:], settings.shape, settings.patch_size)
    if order.is_steered:
        directions = course_for(exemplar, settings, order.guides).directions(settings.shape)
        exemplar, side = exemplar.turnable, max(9, min(side * 2 // 3, min(settings.shape) // 4))
    model = patch_model(exemplar, side)
    return exemplar.finish(
        cover(model, settings.shape, settings.rng("texture"), exemplar.watched(order.monitor), directions)
    )


def with_detail(
    planes: Planes, exemplar: Exemplar, geometry: Geometry, rng: np.random.Generator, monitor: Monitor
) -> Planes:
    """Small turned patches that resemble a grouplet result, under that result's broad tones."""
    shape = planes.shape[1:]
    model = patch_model(
        exemplar, max(9, min(_DETAIL_SIDE, patch_side(exemplar.planes.shape[1:], shape, USUAL_SHARE)))
    )
    patches = cover(model, shape, rng, monitor, geometry.directions(shape), model.describe(planes))
    return np.array([new + blur(old - new, model.side / 6) for old, new in zip(planes, patches, strict=True)])


@dataclass(frozen=True)
class WholePhotoSettings(PhotoSettings, Seeded):
    """For jobs that keep the photo, and so change nothing about it unasked."""

    most_pixels = LARGEST_SIDE**2
    lighting: str = setting(
        "keep",
        "Lighting",
        "What to do about uneven light",
        choices=LIGHTINGS,
        section="Photo",
        stored_as="kept_lighting",
    )


@dataclass(frozen=True)
class TileableSettings(WholePhotoSettings):
    band: float = setting(
        0.15,
        "Band",
        "How far in from the edges the photo may change, as a share of it",
        limits=(0.03, 0.3),
        unit="factor",
    )


def make_tileable(
    exemplar: Texture, *, seed: int = 0, progress: OnProgress = None, note: OnNote = None, **options: Any
) -> Texture:
    """The photo itself, with a band along its edges remade so that it tiles."""
    settings, monitor = TileableSettings.of({**options, "seed": seed}), Monitor(progress, on_note=note)
    source = Exemplar.of(exemplar, monitor, settings)
    shortest = min(source.planes.shape[1:])
    band = max(2, round(settings.band * shortest))
    model = patch_model(source, max(6, 2 * band, int(0.35 * shortest)))
    return source.finish(close_edges(model, source.planes, band, settings.rng("texture"), monitor))
